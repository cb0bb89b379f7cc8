//! One visitor's way through one form. It is stored as JSON, so fields may only be added.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::forms::{
    definition::FormVersion,
    values::{Answer, StoredFile, hash},
};

/// How many views and posts a visit remembers.
const MAX_REMEMBERED: usize = 20;

pub type Answers = BTreeMap<String, Answer>;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct FormSession {
    pub id: String,
    /// What a post must repeat, to show that it comes from our page.
    pub token: String,
    pub version: FormVersion,
    /// The ids of the pages that were passed, and then of the current one. Never empty.
    #[serde(rename = "trail")]
    pub history: Vec<String>,
    /// For each page that was last left by `gotoPage`, the index of the page that it named.
    pub jumps: BTreeMap<String, usize>,
    /// The page that `resume` leads to.
    pub furthest: String,
    /// As typed, right or wrong, and also to fields that do not exist at the moment.
    pub answers: Answers,
    pub preloaded: Answers,
    /// Outputs have run on this much of the trail, so the browser's history cannot reopen it.
    #[serde(rename = "sealed")]
    pub locked_pages: usize,
    /// For each page whose outputs have run, a hash of the answers that they ran on.
    pub sent: BTreeMap<String, String>,
    /// The same for the submission as it is stored.
    pub stored: String,
    #[serde(rename = "rounds")]
    pub output_runs: u32,
    /// By the page whose outputs made them.
    pub downloads: BTreeMap<String, Vec<StoredFile>>,
    pub has_begun: bool,
    pub expires_at: i64,
    /// The digest of the last post that was taken.
    pub last_post: String,
    /// The digests of the posts that ran outputs, in this browser's earlier visits too.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sent_posts: Vec<String>,
    /// The showings of pages that have been posted.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub views: Vec<String>,
    /// The same for this browser's earlier visits.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub earlier_views: Vec<String>,
    /// `None` unless it was read from the store.
    #[serde(skip)]
    pub row: Option<RowVersion>,
}

/// A visit as it was in the store.
#[derive(Clone, Copy, Debug)]
pub struct RowVersion {
    pub bytes: usize,
    pub hash: u64,
}

/// Adds to a list of bounded length.
pub fn remember(list: &mut Vec<String>, new: &str) {
    if list.iter().all(|known| known != new) {
        list.drain(..list.len().saturating_sub(MAX_REMEMBERED - 1));
        list.push(new.to_owned());
    }
}

impl FormSession {
    /// The id of the visit that follows this one. Every tab and every repeated post finds the same.
    pub fn next_id(&self) -> String {
        hash(&format!("{} {}", self.id, self.token))
    }

    /// An empty visit in the same browser, whose other tabs may still hold pages of this one.
    pub fn next(&self) -> Self {
        let mut earlier_views = self.earlier_views.clone();
        for view in &self.views {
            remember(&mut earlier_views, view);
        }
        Self {
            id: self.next_id(),
            token: self.token.clone(),
            version: self.version,
            history: self.history.iter().take(1).cloned().collect(),
            sent_posts: self.sent_posts.clone(),
            earlier_views,
            ..Self::default()
        }
    }

    pub fn has_sent(&self) -> bool {
        !self.sent.is_empty()
    }

    /// The ids of the pages before the current one.
    pub fn passed(&self) -> &[String] {
        self.history.split_last().map_or(&[], |(_, passed)| passed)
    }

    pub fn page(&self) -> &str {
        self.history.last().map_or("", String::as_str)
    }

    /// Where a page is in the trail, if the visitor may still return to it unasked.
    pub fn unlocked_position_of(&self, page: &str) -> Option<usize> {
        self.history.iter().position(|id| id == page).filter(|position| *position >= self.locked_pages)
    }

    pub fn go_back_to(&mut self, position: usize) {
        self.history.truncate(position + 1);
        self.locked_pages = self.locked_pages.min(position);
    }

    /// Those of the pages that lie behind the visitor.
    pub fn offered_downloads(&self) -> Vec<&StoredFile> {
        self.passed().iter().filter_map(|page| self.downloads.get(page)).flatten().collect()
    }

    pub fn uploads(&self) -> impl Iterator<Item = &StoredFile> {
        self.answers.values().filter_map(Answer::file)
    }
}
