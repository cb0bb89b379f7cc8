//! Cleaning and hashing of text.

use serde::Serialize;
use xxhash_rust::xxh3::{xxh3_64, xxh3_128};

/// Trimmed, with Unix line breaks, and without the characters that XML does not allow.
pub fn clean(typed: &str) -> String {
    let is_kept =
        |c: &char| matches!(c, '\n' | '\t') || !(c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'));
    let kept: String = typed.replace("\r\n", "\n").replace('\r', "\n").chars().filter(is_kept).collect();
    kept.trim().to_owned()
}

/// Short enough for a URL. It detects accidental changes, not attacks.
pub fn digest(value: &impl Serialize) -> String {
    format!("{:08x}", xxh3_64(serde_json::json!(value).to_string().as_bytes()) as u32)
}

/// Long enough to be an id.
pub fn hash(text: &str) -> String {
    format!("{:032x}", xxh3_128(text.as_bytes()))
}

/// `participants.age` for the field `participants.2.age`, which names it in all rows of its group.
pub fn without_row_number(field: &str) -> String {
    match field.split('.').collect::<Vec<_>>()[..] {
        [group, _, name] => format!("{group}.{name}"),
        _ => field.into(),
    }
}

/// Whether it is in the first row of its repeating group, or in no such group.
pub fn is_in_first_row(field: &str) -> bool {
    field.split('.').nth(1).is_none_or(|row| row == "1")
}

/// Whether an answer such as `participants.2.age` is meant by its own name, or by `participants.age`.
pub fn is_of_field(answer: &str, field: &str) -> bool {
    let in_row = || {
        let (group, name) = field.split_once('.')?;
        Some(answer.strip_prefix(group)?.strip_prefix('.')?.split_once('.')?.1 == name)
    };
    answer == field || in_row() == Some(true)
}
