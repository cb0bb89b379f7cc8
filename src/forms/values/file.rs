//! Files, their names and their media types.

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use super::text::clean;

const MAX_FILE_NAME_CHARS: usize = 120;

/// A whole file, ready to be sent.
#[derive(Clone, Debug)]
pub struct File {
    pub name: String,
    pub content: Vec<u8>,
}

impl File {
    pub fn media_type(&self) -> &'static str {
        media_type(&self.name)
    }
}

/// A file whose content is a blob of a session, a submission or a delivery.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct StoredFile {
    pub id: String,
    pub name: String,
    pub bytes: usize,
}

impl StoredFile {
    /// The id is a hash of the name and content, so a repeated upload is the same answer.
    pub fn new(name: String, content: &[u8]) -> Self {
        let mut hash = Xxh3::new();
        for part in [name.as_bytes(), b"/", content] {
            hash.update(part);
        }
        Self { id: format!("{:032x}", hash.digest128()), name, bytes: content.len() }
    }
}

/// Safe for a header and for any file system. A long name keeps its extension.
pub fn file_name(given: &str) -> String {
    // The ranges are the text direction controls, which can disguise an extension.
    let is_invalid = |c: char| {
        c.is_whitespace() && c != ' '
            || "/\\:*?\"<>|".contains(c)
            || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    let name = clean(given).replace(is_invalid, "_");
    let name: String = name.chars().skip(name.chars().count().saturating_sub(MAX_FILE_NAME_CHARS)).collect();
    if name.trim_matches('.').is_empty() { "file".into() } else { name }
}

/// By the file extension. The type that a browser sends is ignored.
pub fn media_type(name: &str) -> &'static str {
    match name.rsplit_once('.').unwrap_or_default().1.to_ascii_lowercase().as_str() {
        "txt" => "text/plain; charset=utf-8",
        "html" | "htm" => "text/html; charset=utf-8",
        "csv" => "text/csv; charset=utf-8",
        "ics" => "text/calendar; charset=utf-8",
        "xml" => "application/xml",
        "json" => "application/json",
        "pdf" => "application/pdf",
        "xlsx" => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        "png" => "image/png",
        "jpg" | "jpeg" => "image/jpeg",
        "gif" => "image/gif",
        "webp" => "image/webp",
        "svg" => "image/svg+xml",
        _ => "application/octet-stream",
    }
}
