//! The files of a page.

use async_graphql::SimpleObject;

use crate::typo3;

/// A file that a page refers to. Its texts are those of the reference, or else the file's own.
#[derive(SimpleObject)]
pub struct MediaFile {
    /// Null if the file is missing, or its storage is offline or remote.
    url: Option<String>,
    /// Its title.
    title: Option<String>,
    /// The text for visitors who cannot see it.
    alternative: Option<String>,
    /// Its caption.
    description: Option<String>,
    /// In pixels; 0 if it has none.
    width: i64,
    /// In pixels; 0 if it has none.
    height: i64,
    /// Such as `image/jpeg`.
    mime_type: String,
}

impl MediaFile {
    pub fn longest_text(&self) -> usize {
        [&self.url, &self.title, &self.alternative, &self.description]
            .into_iter()
            .flatten()
            .map(String::len)
            .max()
            .unwrap_or(0)
    }
}

impl From<typo3::MediaFile> for MediaFile {
    fn from(file: typo3::MediaFile) -> Self {
        let typo3::MediaFile { url, title, alternative, description, width, height, mime_type } = file;
        Self { url, title, alternative, description, width, height, mime_type }
    }
}
