//! The gateway's own database. It keeps named texts with all their revisions.
mod change;
mod database;
mod journal;
mod json;
mod migrations;
mod name;
mod revisions;
mod snapshot;

pub use change::{Change, StoredText, no_such_revision};
pub use database::Store;
pub use journal::{Edit, Revision};
pub use json::from_json;
pub use name::check_name;
pub use revisions::{RevisionReader, RevisionStore};
pub use snapshot::StoreSnapshot;
