//! The names and values that a browser sends, in a body or in a query string.

use xxhash_rust::xxh3::xxh3_64;

use super::{file::File, params, text::digest};

#[derive(Default)]
pub struct Post {
    pub values: Vec<(String, String)>,
    pub uploads: Vec<Upload>,
    /// The fields whose values were JSON numbers, and so are in no language.
    pub numbers: Vec<String>,
    /// Whether a program sent it. A field that it leaves out then keeps its answer.
    pub is_partial: bool,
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
        Self { values: form_urlencoded::parse(urlencoded).into_owned().collect(), ..Self::default() }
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
        self.values
            .iter()
            .all(|(name, _)| [params::PAGE, params::SEEN, params::LANGUAGE].contains(&name.as_str()))
    }

    pub fn has(&self, name: &str) -> bool {
        self.all(name).next().is_some()
    }

    /// Whether it says anything about a field. The number of a group's rows comes with all their answers.
    pub fn covers(&self, field: &str) -> bool {
        self.has(field)
            || field.split_once('.').is_some_and(|(group, _)| self.has(group))
            || self.uploads.iter().any(|upload| upload.field == field)
    }

    pub fn get(&self, name: &str) -> &str {
        self.all(name).last().unwrap_or_default()
    }
}
