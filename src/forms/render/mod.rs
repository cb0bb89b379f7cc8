//! Pages as HTML, and output pages as documents. No I/O happens here.

mod controls;
mod custom_template;
mod documents;
mod markup;
mod page;
mod summary;
mod tag;

pub use documents::{document, document_for_program};
pub use markup::Markup;
pub use page::{RenderContext, error_page, page};
