//! Fetches the rows that the rules ask for, all from one snapshot of the database.
mod error;
mod lookup;
mod records;
mod repository;
mod session;
mod statement;
mod stats;
mod templates;

pub use error::ReadError;
pub use repository::PageRepository;
pub use session::ReadSession;
pub use stats::TableStats;
pub use templates::{SysTemplate, SysTemplates};
