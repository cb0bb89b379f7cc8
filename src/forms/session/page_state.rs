//! The answers that a page was shown with. Its post brings them back, encrypted, so a tab can go on
//! with its own after another tab has changed the visit.

use std::collections::BTreeMap;

use cookie::{Cookie, CookieJar, Key};
use serde::{Deserialize, Serialize};

use super::state::{Answers, FormSession};
use crate::forms::{
    definition::FormVersion,
    values::{Post, params},
};

/// A larger one is left out. Its page is then shown again with the other tab's answers.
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
    jumps: BTreeMap<String, usize>,
    answers: Answers,
    pub preloaded: Answers,
}

impl PageState {
    pub fn of(session: &FormSession) -> Self {
        let FormSession { id, version, output_runs, history, jumps, answers, preloaded, .. } =
            session.clone();
        Self { session_id: id, version, output_runs, history, jumps, answers, preloaded }
    }

    /// The cipher checks a cookie's name too, so it can be read only with the same token.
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

    pub fn fits(&self, session: &FormSession, page: &str) -> bool {
        self.version == session.version && self.history.last().is_some_and(|last| last == page)
    }

    /// Whether it is a later page of a visit that has been sent since.
    pub fn is_from_previous_session(&self, session: &FormSession) -> bool {
        self.session_id != session.id && self.history.len() > 1
    }

    /// Whether outputs of the same visit have run since.
    pub fn is_superseded(&self, session: &FormSession) -> bool {
        self.session_id == session.id && self.output_runs < session.output_runs
    }

    pub fn restore(self, session: &mut FormSession) {
        session.history = self.history;
        session.jumps = self.jumps;
        session.answers = self.answers;
        session.preloaded = self.preloaded;
    }
}
