//! A visitor's answer to one field. This is also its stored format.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::file::StoredFile;

/// The value of a checked checkbox without options.
pub const CHECKED: &str = "yes";

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Answer {
    Text(String),
    List(Vec<String>),
    File(StoredFile),
    /// Of a field with `multiple`. Never empty.
    Files(Vec<StoredFile>),
    /// Input for a number, a date or a time that is malformed or ambiguous.
    Unreadable {
        typed: String,
    },
}

impl Default for Answer {
    fn default() -> Self {
        Self::Text(String::new())
    }
}

impl Answer {
    /// Its values that are not empty; for a file, the name.
    pub fn parts(&self) -> Cow<'_, [String]> {
        match self {
            Self::Text(text) if text.is_empty() => Cow::Borrowed(&[]),
            Self::Text(text)
            | Self::File(StoredFile { name: text, .. })
            | Self::Unreadable { typed: text } => std::slice::from_ref(text).into(),
            Self::List(values) => values.into(),
            Self::Files(files) => files.iter().map(|file| file.name.clone()).collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.parts().is_empty()
    }

    pub fn text(&self) -> String {
        self.parts().join(", ")
    }

    pub fn files(&self) -> &[StoredFile] {
        match self {
            Self::File(file) => std::slice::from_ref(file),
            Self::Files(files) => files,
            _ => &[],
        }
    }
}
