//! Serves forms to visitors. `service.rs` handles a request, and `transition` applies a post to a session.
mod commit;
mod cookies;
mod files;
mod outputs;
mod preload;
mod quota;
mod request;
mod service;
mod sessions;
mod transition;

pub use files::SessionFiles;
pub use request::{FormRequest, FormResponse, ResponseBody};
pub use service::FormRuntime;
pub use sessions::Sessions;
