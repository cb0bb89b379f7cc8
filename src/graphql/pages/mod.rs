//! The page tree.

mod cohort;
mod connection;
mod mutation;
mod page;
mod query;
mod reading;
mod types;

pub use mutation::PageMutation;
pub use query::PageQuery;
pub use reading::Reading;
