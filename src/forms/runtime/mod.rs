//! Serves forms to visitors. `service.rs` handles a request, and `transition` applies a post to a session.
mod availability;
mod commit;
mod confirm;
mod cookies;
mod files;
mod links;
mod loader;
mod mails;
mod outputs;
mod preload;
mod presenter;
mod quota;
mod request;
mod response;
mod service;
mod sessions;
mod transition;

pub use confirm::Confirmer;
pub use files::SessionFiles;
pub use loader::FormLoader;
pub use presenter::Presenter;
pub use request::FormRequest;
pub use response::{FormResponse, PageStatus, ResponseBody};
pub use service::FormRuntime;
pub use sessions::Sessions;
