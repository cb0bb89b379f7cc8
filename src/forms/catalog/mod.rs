//! The stored forms and repository items.
mod bundle;
mod editing;
mod service;
mod stored;
mod validation;

pub use service::Catalog;
pub use stored::StoredForm;
pub use validation::check_item;
