//! YAML, behind one function so that the library stays replaceable.

use serde::de::DeserializeOwned;

use super::{Diagnostic, Position};

pub fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Diagnostic> {
    // `no` is Norwegian and a fine answer in a form, not false.
    let options = serde_saphyr::options! { strict_booleans: true, with_snippet: false };
    serde_saphyr::from_str_with_options(text, options).map_err(|error| {
        let position = error
            .location()
            .map_or(Position::START, |at| Position::new(at.line() as usize, at.column() as usize));
        let message = error.to_string();
        Diagnostic::error(position, message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause))
    })
}
