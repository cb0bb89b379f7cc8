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
    /// The page that `resume` leads to.
    pub furthest: String,
    /// As typed, right or wrong, and also to fields that do not exist at the moment.
    pub answers: Answers,
    pub preloaded: Answers,
    /// Outputs have run on this much of the trail, so the browser's history cannot reopen it.
    pub sealed: usize,
    /// For each page whose outputs have run, a hash of the answers that they ran on.
    pub sent: BTreeMap<String, String>,
    pub rounds: u32,
    pub downloads: Vec<StoredFile>,
    pub has_begun: bool,
    pub expires_at: i64,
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

    pub fn has_files(&self) -> bool {
        !self.downloads.is_empty() || self.answers.values().any(|answer| answer.file().is_some())
    }
}
