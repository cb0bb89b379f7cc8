//! Fetches the rows that the rules ask for, all from one moment of the database.
mod budget;
mod error;
mod lookup;
mod repository;
mod session;
mod snapshot;
mod statement;

pub use budget::{BudgetExceeded, BudgetMeter, ReadBudget};
pub use error::ReadError;
pub use lookup::Lookup;
pub use repository::PageRepository;
pub use session::ReadSession;
pub use snapshot::{FetchSet, Languages, Projection, RowSnapshot, repair_text, stored_text};
