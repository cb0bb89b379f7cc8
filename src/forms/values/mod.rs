//! The data that all parts of forms exchange: answers, files, documents and posts.

pub mod address;
mod answer;
mod content;
mod document;
mod file;
mod json_post;
pub mod params;
mod post;
mod text;

pub use answer::{Answer, CHECKED};
pub use content::content_fits;
pub use document::Document;
pub use file::{File, StoredFile, file_name, media_type};
pub use post::{Post, Upload};
pub use text::{clean, digest, hash, is_in_first_row, is_of_field, without_row_number};
