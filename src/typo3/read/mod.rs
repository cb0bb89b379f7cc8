//! Fetches the rows that the rules ask for, all from one snapshot of the database.
mod context;
mod dependencies;
mod error;
mod lookup;
mod plan;
mod records;
mod repository;
mod session;
mod shared;
mod statement;
mod stats;
mod templates;

pub use context::ReadContext;
pub use dependencies::Dependencies;
pub use error::ReadError;
pub use plan::{FetchPlan, Fetched};
pub use repository::PageRepository;
pub use session::ReadSession;
pub use shared::SharedReads;
pub use stats::TableStats;
pub use templates::{SysTemplate, SysTemplates};
