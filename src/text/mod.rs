//! What every parser here shares: decoding a saved file, and pointing at a mistake in it.

mod decode;
mod diagnostic;
pub mod yaml;

pub use decode::{read_file, read_secret};
pub use diagnostic::{Diagnostic, Diagnostics, Position, Severity, excerpt};
