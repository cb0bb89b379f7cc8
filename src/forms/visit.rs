//! One visitor's way through one form. It is stored as JSON, so fields may only be added.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::answer::{Answer, StoredFile};

pub type Answers = BTreeMap<String, Answer>;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Visit {
    pub id: String,
    /// What a post must repeat, to show that it comes from our page.
    pub token: String,
    pub version: Version,
    /// The ids of the pages that were passed, and then of the current one. Never empty.
    pub trail: Vec<String>,
    /// For each page that was last left by `gotoPage`, the index of the page that it named.
    pub jumps: BTreeMap<String, usize>,
    /// The page that `resume` leads to.
    pub furthest: String,
    /// As typed, right or wrong, and also to fields that do not exist at the moment.
    pub answers: Answers,
    pub preloaded: Answers,
    /// Outputs have run on this much of the trail, so the browser's history cannot reopen it.
    pub sealed: usize,
    /// For each page whose outputs have run, a hash of the answers that they ran on.
    pub sent: BTreeMap<String, String>,
    /// The same for the submission as it is stored.
    pub stored: String,
    pub rounds: u32,
    /// By the page whose outputs made them.
    pub downloads: BTreeMap<String, Vec<StoredFile>>,
    pub has_begun: bool,
    pub expires_at: i64,
    /// Its size in the store, if it was read from there.
    #[serde(skip)]
    pub stored_bytes: usize,
}

/// The revision of a form and the state of the repository. A visit keeps those it began with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Version {
    pub revision: i64,
    pub repository: i64,
}

impl Visit {
    pub fn page(&self) -> &str {
        self.trail.last().map_or("", String::as_str)
    }

    /// Where a page is in the trail, if the visitor may still return to it unasked.
    pub fn open_place_of(&self, page: &str) -> Option<usize> {
        self.trail.iter().position(|id| id == page).filter(|place| *place >= self.sealed)
    }

    pub fn go_back_to(&mut self, place: usize) {
        self.trail.truncate(place + 1);
        self.sealed = self.sealed.min(place);
    }

    /// Those of the pages that lie behind the visitor.
    pub fn offered_downloads(&self) -> Vec<&StoredFile> {
        let passed = self.trail.split_last().map_or(&[][..], |(_, passed)| passed);
        passed.iter().filter_map(|page| self.downloads.get(page)).flatten().collect()
    }

    pub fn files(&self) -> Vec<&StoredFile> {
        self.downloads.values().flatten().chain(self.answers.values().filter_map(Answer::file)).collect()
    }
}
