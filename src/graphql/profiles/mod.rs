//! Render profiles.

mod elements;
mod input;
mod mutation;
mod query;
mod structure;

pub use mutation::ProfileMutation;
pub use query::ProfileQuery;
