//! Searches for pages by something other than their position. They only find candidates: the rules
//! still check each one.

use super::row::Uid;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Lookup {
    Alias(String),
    /// Any of these slugs. Also matches translations, and a slug with a trailing slash.
    Slugs(Vec<String>),
    /// The next `count` pages after the uid `after`, of those with `words` in a title in any language.
    List {
        words: Option<String>,
        after: Uid,
        count: i64,
        /// Also lists deleted pages, and also searches the slugs.
        is_for_admin: bool,
    },
}

impl Lookup {
    pub const SEARCHED_COLUMNS: [&str; 3] = ["title", "nav_title", "subtitle"];

    pub(super) fn text_bytes(&self) -> usize {
        match self {
            Self::Alias(alias) => alias.len(),
            Self::Slugs(slugs) => slugs.iter().map(|slug| size_of::<String>() + slug.len()).sum(),
            Self::List { words, .. } => words.as_ref().map_or(0, String::len),
        }
    }
}
