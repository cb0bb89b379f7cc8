//! The routes of forms.

mod handlers;
mod post_body;
mod responses;

pub use handlers::{handle, spreadsheet};
