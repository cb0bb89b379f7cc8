//! Pages as HTML or JSON, and output pages as documents. No I/O happens here.

mod content;
mod context;
mod controls;
mod custom_template;
mod documents;
mod frame;
mod json;
mod markup;
mod page;
mod summary;
mod tag;

pub use content::row_id;
pub use context::RenderContext;
pub use documents::{document, document_for_program};
pub use frame::{NoticePage, error_page};
pub use json::page_as_json;
pub use markup::Markup;
pub use page::page;
