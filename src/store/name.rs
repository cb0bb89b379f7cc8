//! The names of stored texts.

use crate::{error::UserError, text::excerpt};

const MAX_NAME_BYTES: usize = 64;

/// Names appear in URLs and as file names.
pub fn check_name(name: &str, field: &str) -> Result<(), UserError> {
    let is_valid = name.len() <= MAX_NAME_BYTES
        && name.starts_with(|c: char| c.is_ascii_alphanumeric())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c));
    let rule = format!(
        "use up to {MAX_NAME_BYTES} of a-z, A-Z, 0-9, `.`, `_` and `-`, starting with a letter or a digit"
    );
    if is_valid {
        Ok(())
    } else {
        Err(UserError::invalid(field, format!("`{}` cannot be a name: {rule}", excerpt(name))))
    }
}
