//! What a visitor has given for one field. This is also its stored form.

use serde::{Deserialize, Serialize};

use super::file::StoredFile;

/// What a ticked checkbox without options holds.
pub const CHECKED: &str = "yes";

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Answer {
    Text(String),
    List(Vec<String>),
    File(StoredFile),
    /// What was typed as a number or a date, but is none or could be two.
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
