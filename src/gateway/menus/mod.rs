//! Menus. `service.rs` takes a request through the cache and the shared reads. `reader.rs` makes its
//! document from rows, and `resolve.rs` finds its pages.
mod applied;
mod cache;
mod conditions;
mod document;
mod explain;
mod key;
mod reader;
mod request;
mod resolve;
mod service;
mod watch;

pub use document::{MenuDocument, MenuMetadata};
pub use reader::read_in as read_menu_in;
pub use request::{MenuRequest, checked_query};
pub use resolve::ResolvedMenu;
pub use service::Menus;
pub use watch::Watcher;
