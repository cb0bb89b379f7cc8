//! One visitor's progress through one form. It is stored as JSON, so fields may only be added.

use std::{collections::BTreeMap, sync::Arc};

use serde::{Deserialize, Serialize};

use crate::forms::{
    definition::FormVersion,
    locale::FormLanguage,
    template::DatabaseValues,
    values::{Answer, StoredFile, hash},
};

/// How many page views and posts a session remembers.
const MAX_REMEMBERED: usize = 20;

pub type Answers = BTreeMap<String, Answer>;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct FormSession {
    pub id: String,
    /// The CSRF token.
    pub token: String,
    pub version: FormVersion,
    /// The ids of the completed pages, and then of the current one. Never empty.
    #[serde(rename = "trail")]
    pub history: Vec<String>,
    /// For each page that was last left by `gotoPage`, the index of the target page.
    #[serde(rename = "jumps")]
    pub goto_targets: BTreeMap<String, usize>,
    /// The page that `resume` leads to.
    pub furthest: String,
    /// As typed, valid or not. Includes fields that a condition currently removes.
    pub answers: Answers,
    pub preloaded: Answers,
    /// Outputs have run on this many pages of the history, so the browser's Back button cannot reopen them.
    #[serde(rename = "sealed")]
    pub locked_pages: usize,
    /// For each page whose outputs have run, a hash of the answers that they ran on.
    #[serde(rename = "sent")]
    pub sent_hashes: BTreeMap<String, String>,
    /// The same for the submission as it is stored.
    #[serde(rename = "stored")]
    pub stored_hash: String,
    #[serde(rename = "rounds")]
    pub output_runs: u32,
    /// By the page whose outputs generated them.
    pub downloads: BTreeMap<String, Vec<StoredFile>>,
    pub has_begun: bool,
    pub expires_at: i64,
    /// The digest of the last accepted post.
    pub last_post: String,
    /// The digests of the posts that ran outputs, including those of this browser's earlier sessions.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub sent_posts: Vec<String>,
    /// The ids of the page views that have been posted.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[serde(rename = "views")]
    pub posted_views: Vec<String>,
    /// The same for this browser's earlier sessions.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub earlier_views: Vec<String>,
    /// `None` for a form without translations.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub language: Option<FormLanguage>,
    /// The pages when "Change" was pressed on a summary, each with its outline, until the visitor is back there.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub return_path: Vec<(String, String)>,
    /// When the last link that continues it expires.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub saved_until: Option<i64>,
    /// When a visitor without a proof of work was asked to wait.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub waiting_since: Option<i64>,
    /// By the id of a page, the address that its `confirm` has mailed.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub confirm_addresses: BTreeMap<String, String>,
    /// From the cookie of a browser that came by a link. Empty for the browser that began the session.
    #[serde(skip)]
    pub browser: String,
    /// What this request has read for `_page` and `_lookup`.
    #[serde(skip)]
    pub database_values: Arc<DatabaseValues>,
    /// For the documents of a submission that are made on a later day.
    #[serde(skip)]
    pub today: Option<String>,
    /// For the same: the computed fields in `preloaded` that were numbers.
    #[serde(skip)]
    pub stored_numbers: BTreeMap<String, f64>,
    /// `None` unless it was read from the store.
    #[serde(skip)]
    pub row: Option<RowVersion>,
}

/// The size and hash of a session's row in the store.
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
    /// The id of the next session. It is derived, so every tab and every repeated post gets the same one.
    /// Browsers that share this session through a link each get their own.
    pub fn next_id(&self) -> String {
        hash(&format!("{} {}{}", self.id, self.token, self.browser))
    }

    /// An empty session in the same browser, whose other tabs may still show pages of this one.
    pub fn next(&self) -> Self {
        let mut earlier_views = self.earlier_views.clone();
        for view in &self.posted_views {
            remember(&mut earlier_views, view);
        }
        Self {
            id: self.next_id(),
            token: self.token.clone(),
            version: self.version,
            history: self.history.iter().take(1).cloned().collect(),
            sent_posts: self.sent_posts.clone(),
            earlier_views,
            language: self.language,
            database_values: self.database_values.clone(),
            ..Self::default()
        }
    }

    pub fn has_sent(&self) -> bool {
        !self.sent_hashes.is_empty()
    }

    /// The ids of the pages before the current one.
    pub fn completed_pages(&self) -> &[String] {
        self.history.split_last().map_or(&[], |(_, passed)| passed)
    }

    pub fn page(&self) -> &str {
        self.history.last().map_or("", String::as_str)
    }

    /// A page's position in the history, if the visitor may still return to it without a confirmation.
    pub fn unlocked_position_of(&self, page: &str) -> Option<usize> {
        self.history.iter().position(|id| id == page).filter(|position| *position >= self.locked_pages)
    }

    pub fn go_back_to(&mut self, position: usize) {
        self.history.truncate(position + 1);
        self.locked_pages = self.locked_pages.min(position);
    }

    /// The downloads of the completed pages.
    pub fn offered_downloads(&self) -> Vec<&StoredFile> {
        self.completed_pages().iter().filter_map(|page| self.downloads.get(page)).flatten().collect()
    }

    pub fn uploads(&self) -> impl Iterator<Item = &StoredFile> {
        self.answers.values().flat_map(Answer::files)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    #[test]
    fn the_stored_json_keeps_its_keys() {
        let stored = json!({
            "id": "i", "token": "t", "version": { "revision": 2, "repository": 3 }, "trail": ["a", "b"],
            "jumps": { "a": 1 }, "furthest": "b", "answers": { "x": "1" }, "preloaded": { "y": "2" },
            "sealed": 1, "sent": { "a": "h" }, "stored": "h", "rounds": 1, "downloads": { "a": [] },
            "has_begun": true, "expires_at": 9, "last_post": "p", "sent_posts": ["p"], "views": ["v"],
            "earlier_views": ["w"],
        });
        let session: super::FormSession = serde_json::from_value(stored.clone()).unwrap();
        assert_eq!(json!(session), stored);
    }
}
