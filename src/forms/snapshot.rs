//! The answers that a page was shown with. Its post brings them back, encrypted, so a tab can go on
//! with its own after another tab has changed the visit.

use std::collections::BTreeMap;

use cookie::{Cookie, CookieJar, Key};
use serde::{Deserialize, Serialize};

use super::{
    post::Post,
    visit::{Answers, Version, Visit},
};

pub const INPUT: &str = "_state";
/// A larger one is left out. Its page is then shown again with the other tab's answers.
const MAX_BYTES: usize = 32 << 10;

#[derive(Serialize, Deserialize)]
pub struct Snapshot {
    visit: String,
    version: Version,
    rounds: u32,
    trail: Vec<String>,
    jumps: BTreeMap<String, usize>,
    answers: Answers,
    pub preloaded: Answers,
}

impl Snapshot {
    pub fn of(visit: &Visit) -> Self {
        let Visit { id, version, rounds, trail, jumps, answers, preloaded, .. } = visit.clone();
        Self { visit: id, version, rounds, trail, jumps, answers, preloaded }
    }

    /// The cipher checks a cookie's name too, so it can be read only with the same token.
    pub fn encrypt(visit: &Visit, key: &Key, max_post_bytes: usize) -> Option<String> {
        let most = MAX_BYTES.min(max_post_bytes / 8);
        let json = serde_json::to_string(&Self::of(visit)).ok().filter(|json| json.len() <= most)?;
        let mut jar = CookieJar::new();
        jar.private_mut(key).add(Cookie::new(visit.token.clone(), json));
        Some(jar.get(&visit.token)?.value().to_owned())
    }

    pub fn in_post(post: &Post, key: &Key) -> Option<Self> {
        let encrypted = Cookie::new(post.get("_token").to_owned(), post.all(INPUT).last()?.to_owned());
        serde_json::from_str(CookieJar::new().private(key).decrypt(encrypted)?.value()).ok()
    }

    pub fn fits(&self, visit: &Visit, page: &str) -> bool {
        self.version == visit.version && self.trail.last().is_some_and(|last| last == page)
    }

    /// Whether it is a later page of a visit that has been sent since.
    pub fn is_left_over(&self, visit: &Visit) -> bool {
        self.visit != visit.id && self.trail.len() > 1
    }

    /// Whether outputs of the same visit have run since.
    pub fn is_overtaken(&self, visit: &Visit) -> bool {
        self.visit == visit.id && self.rounds < visit.rounds
    }

    pub fn restore(self, visit: &mut Visit) {
        visit.trail = self.trail;
        visit.jumps = self.jumps;
        visit.answers = self.answers;
        visit.preloaded = self.preloaded;
    }
}
