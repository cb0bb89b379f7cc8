//! The GraphQL API. `prepare` validates a request, `api.rs` runs it, and the folders contain the resolvers.
mod api;
mod budget;
mod context;
mod errors;
mod forms;
mod loader;
mod menu;
mod operation;
mod page_field;
mod pages;
mod prepare;
mod profiles;
mod request;
mod response;
mod reuse;
mod revision;
mod scalars;
mod subscription;

pub use api::{Api, sdl};
pub use operation::{Operation, OperationKind};
#[cfg(any(test, feature = "fuzz"))]
pub use prepare::Preparer;
pub use request::{Request, parse_json};
pub use response::Response;
pub use reuse::{QueryKey, QuerySources};
