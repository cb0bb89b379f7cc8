//! `/graphql` over HTTP: a size-limited JSON body, or a query in the URL.
mod execute;
mod handler;
mod response;

pub use handler::{GraphqlRoute, handle};
