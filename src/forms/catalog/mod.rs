//! The stored forms and repository items.
mod bundle;
mod drafts;
mod editing;
mod files;
mod parts;
mod service;
mod stored;
mod transfer;
mod validation;

pub use drafts::{Draft, Drafts};
pub use files::{FileImport, ImportOutcome};
pub use parts::PartKind;
pub use service::Catalog;
pub use stored::StoredForm;
pub use validation::{ScriptAccess, check_item};
