//! The answers that a page was rendered with. Its post sends them back, encrypted, so a tab can continue with
//! its own answers after another tab has changed the session.

use std::collections::BTreeMap;

use cookie::{Cookie, CookieJar, Key};
use serde::{Deserialize, Serialize};

use super::state::{Answers, FormSession};
use crate::forms::{
    definition::FormVersion,
    values::{Post, params},
};

/// A larger state is omitted. Its page is then shown again with the other tab's answers.
const MAX_BYTES: usize = 32 << 10;

#[derive(Serialize, Deserialize)]
pub struct PageState {
    #[serde(rename = "visit")]
    session_id: String,
    version: FormVersion,
    #[serde(rename = "rounds")]
    output_runs: u32,
    #[serde(rename = "trail")]
    history: Vec<String>,
    #[serde(rename = "jumps")]
    goto_targets: BTreeMap<String, usize>,
    answers: Answers,
    pub preloaded: Answers,
}

impl PageState {
    pub fn of(session: &FormSession) -> Self {
        let FormSession { id, version, output_runs, history, goto_targets, answers, preloaded, .. } =
            session.clone();
        Self { session_id: id, version, output_runs, history, goto_targets, answers, preloaded }
    }

    /// The cipher also authenticates the cookie name, so only the same token can decrypt the state.
    pub fn encrypt(session: &FormSession, key: &Key, max_post_bytes: usize) -> Option<String> {
        let max = MAX_BYTES.min(max_post_bytes / 8);
        let json = serde_json::to_string(&Self::of(session)).ok().filter(|json| json.len() <= max)?;
        let mut jar = CookieJar::new();
        jar.private_mut(key).add(Cookie::new(session.token.clone(), json));
        Some(jar.get(&session.token)?.value().to_owned())
    }

    pub fn in_post(post: &Post, key: &Key) -> Option<Self> {
        let encrypted =
            Cookie::new(post.get(params::TOKEN).to_owned(), post.all(params::STATE).last()?.to_owned());
        serde_json::from_str(CookieJar::new().private(key).decrypt(encrypted)?.value()).ok()
    }

    pub fn matches(&self, session: &FormSession, page: &str) -> bool {
        self.version == session.version && self.history.last().is_some_and(|last| last == page)
    }

    /// Whether it is from a session that has been submitted since, and not from its first page.
    pub fn is_from_previous_session(&self, session: &FormSession) -> bool {
        self.session_id != session.id && self.history.len() > 1
    }

    /// Whether outputs of the same session have run since.
    pub fn is_superseded(&self, session: &FormSession) -> bool {
        self.session_id == session.id && self.output_runs < session.output_runs
    }

    pub fn restore(self, session: &mut FormSession) {
        session.history = self.history;
        session.goto_targets = self.goto_targets;
        session.answers = self.answers;
        session.preloaded = self.preloaded;
    }
}
