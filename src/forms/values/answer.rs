//! A visitor's answer to one field. This is also its stored format.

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
    /// Input for a number or a date that is malformed or ambiguous.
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
    pub fn parts(&self) -> &[String] {
        match self {
            Self::Text(text) if text.is_empty() => &[],
            Self::Text(text)
            | Self::File(StoredFile { name: text, .. })
            | Self::Unreadable { typed: text } => std::slice::from_ref(text),
            Self::List(values) => values,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.parts().is_empty()
    }

    pub fn text(&self) -> String {
        self.parts().join(", ")
    }

    pub fn file(&self) -> Option<&StoredFile> {
        if let Self::File(file) = self { Some(file) } else { None }
    }
}
