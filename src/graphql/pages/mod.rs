//! The page tree.

mod batch;
mod connection;
mod mutation;
mod page;
mod query;
mod types;

pub use mutation::PageMutation;
pub use query::PageQuery;
