//! The routes of forms.

mod handlers;
mod post_body;

pub use handlers::{handle, spreadsheet};
