//! Render profiles.

mod elements;
mod input;
mod kinds;
mod mutation;
mod query;
mod structure;

pub use mutation::ProfileMutation;
pub use query::ProfileQuery;
