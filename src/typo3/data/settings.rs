//! What TYPO3 keeps outside its database, and the limits of a read.

use std::time::{Duration, Instant};

use super::budget::ReadBudget;

/// What TYPO3 keeps outside its database, and limits.
#[derive(Clone, Debug)]
pub struct Settings {
    /// The major version, where detection is to be overruled.
    pub version: Option<u8>,
    pub hide_untranslated: bool,
    pub utf8_in_latin1: bool,
    pub application_context: String,
    /// The most pages in one XML answer.
    pub max_pages: usize,
    /// The longest that one read may take.
    pub time_limit: Duration,
}

impl Settings {
    /// That of a read which starts now.
    pub fn budget(&self) -> ReadBudget {
        ReadBudget::new(self.max_pages, Instant::now() + self.time_limit)
    }
}
