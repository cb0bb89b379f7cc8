//! Shared by all parsers: decoding a file, and reporting the position of an error in it.

mod decode;
mod diagnostic;
mod json;
pub mod yaml;

pub use decode::{read_file, read_secret};
pub use diagnostic::{Diagnostic, Diagnostics, Position, Severity, excerpt};
pub use json::count_json_values;
