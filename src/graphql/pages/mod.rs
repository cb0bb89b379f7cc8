//! The page tree.

mod batch;
mod connection;
mod media;
mod mutation;
mod page;
mod properties;
mod query;
mod record;
mod types;

pub use mutation::PageMutation;
pub use query::PageQuery;
