//! The page tree.

mod batch;
mod connection;
mod loader;
mod mutation;
mod page;
mod query;
mod types;

pub use loader::PageLoader;
pub use mutation::PageMutation;
pub use query::PageQuery;
