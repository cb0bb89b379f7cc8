//! The names and values that a browser sends, in a body or in a query string.

use xxhash_rust::xxh3::xxh3_64;

use super::{file::File, params, text::digest};

#[derive(Default)]
pub struct Post {
    pub values: Vec<(String, String)>,
    pub uploads: Vec<Upload>,
}

pub struct Upload {
    pub field: String,
    /// Its content is dropped if it exceeds the limit.
    pub file: File,
    pub bytes: usize,
    /// What remained of the limit after the post's earlier files.
    pub bytes_left: usize,
}

impl Post {
    pub fn parse(urlencoded: &[u8]) -> Self {
        Self { values: form_urlencoded::parse(urlencoded).into_owned().collect(), uploads: Vec::new() }
    }

    pub fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        self.values.iter().filter(move |(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// The same for a repeated post.
    pub fn digest(&self) -> String {
        let files = self.uploads.iter().map(|it| (&it.field, &it.file.name, xxh3_64(&it.file.content)));
        digest(&(&self.values, files.collect::<Vec<_>>()))
    }

    /// Counts only the answers. No field's name starts with `_`.
    pub fn text_bytes(&self) -> usize {
        self.values.iter().filter(|(name, _)| !name.starts_with('_')).map(|(_, value)| value.len()).sum()
    }

    /// Whether a query string asks only for a page.
    pub fn is_page_view(&self) -> bool {
        self.values.iter().all(|(name, _)| [params::PAGE, params::SEEN].contains(&name.as_str()))
    }

    pub fn get(&self, name: &str) -> &str {
        self.all(name).last().unwrap_or_default()
    }
}
