//! Menus. `service.rs` takes a request through the cache and the shared read; `resolve.rs` finds its pages.
mod applied;
mod cache;
mod conditions;
mod document;
mod explain;
mod request;
mod resolve;
mod service;
mod single_flight;
mod watch;

pub use document::MenuDocument;
pub use request::{MenuRequest, checked_query};
pub use resolve::ResolvedMenu;
pub use service::Menus;
pub use watch::Watcher;
