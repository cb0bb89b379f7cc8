//! A language with its fallbacks.

use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Language {
    pub id: i64,
    /// The languages to use where a page is not translated, in order. 0 allows the default language.
    pub fallbacks: Arc<[i64]>,
}

impl Language {
    pub fn chain(&self) -> impl Iterator<Item = i64> {
        std::iter::once(self.id).chain(self.fallbacks.iter().copied())
    }
}
