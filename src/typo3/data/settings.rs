//! What TYPO3 keeps outside its database, and the limits of a read.

use std::time::{Duration, Instant};

use super::budget::ReadBudget;

#[derive(Clone, Debug)]
pub struct Settings {
    /// Overrides the detected major version.
    pub version: Option<u8>,
    pub hide_untranslated: bool,
    pub utf8_in_latin1: bool,
    pub application_context: String,
    /// The maximum number of pages in one menu.
    pub max_pages: usize,
    /// The maximum duration of one read.
    pub time_limit: Duration,
}

impl Settings {
    /// The budget of a read that starts now.
    pub fn budget(&self) -> ReadBudget {
        ReadBudget::new(self.max_pages, Instant::now() + self.time_limit)
    }
}
