//! The `maxAge` answers that this thread gave within the last second.
//!
//! The cache that all threads share holds documents, and the way from a request to one of them
//! leads through the router and through memory that other cores write to. A replay needs neither.

use std::{
    cell::RefCell,
    sync::Arc,
    time::{Duration, Instant},
};

use rustc_hash::FxHashMap;

use super::wire::Wire;
use crate::{gateway::Edition, http::menus::Repeatable};

/// Few, since clients choose the keys and the hash is a quick one.
const MAX_ANSWERS: usize = 256;
const MAX_BYTES: usize = 4 << 20;
const SWEEP_INTERVAL: Duration = Duration::from_secs(1);

thread_local! {
    static RECENT: RefCell<Recent> = RefCell::default();
}

#[derive(Default)]
struct Recent {
    answers: FxHashMap<Box<[u8]>, (Arc<Wire>, Repeatable)>,
    bytes: usize,
    swept: Option<Instant>,
}

/// `edition` gives the one in force.
pub fn find(key: &[u8], now: Instant, edition: impl FnOnce() -> Edition) -> Option<Arc<Wire>> {
    RECENT.with_borrow(|recent| {
        let (wire, repeatable) = recent.answers.get(key)?;
        (now < repeatable.until && repeatable.edition == edition()).then(|| wire.clone())
    })
}

pub fn keep(key: &[u8], wire: &Arc<Wire>, repeatable: Repeatable, now: Instant) {
    RECENT.with_borrow_mut(|recent| {
        // No answer holds for longer than the interval, so little is lost if all go at once.
        if recent.swept.is_none_or(|swept| now >= swept + SWEEP_INTERVAL) {
            *recent = Recent { swept: Some(now), ..Recent::default() };
        }
        let bytes = recent.bytes + key.len() + wire.size();
        if recent.answers.len() < MAX_ANSWERS && bytes <= MAX_BYTES {
            recent.bytes = bytes;
            recent.answers.insert(key.into(), (wire.clone(), repeatable));
        }
    });
}

#[cfg(test)]
mod tests {
    use axum::response::Response;

    use super::*;

    /// How many of `count` answers with bodies of this size are found again.
    async fn kept_of(count: usize, bytes: usize, now: Instant) -> usize {
        let wire = Arc::new(Wire::of(Response::new(vec![0; bytes].into())).await.unwrap());
        let repeatable = Repeatable { edition: Edition::default(), until: now + SWEEP_INTERVAL };
        let keys = (0..count).map(usize::to_be_bytes);
        keys.clone().for_each(|key| keep(&key, &wire, repeatable, now));
        assert!(keys.clone().all(|key| find(&key, repeatable.until, Edition::default).is_none()));
        keys.filter(|key| find(key, now, Edition::default).is_some()).count()
    }

    #[tokio::test]
    async fn answers_are_bounded_in_number_size_and_time() {
        let now = Instant::now();
        assert_eq!(kept_of(1000, 1, now).await, MAX_ANSWERS);
        assert_eq!(kept_of(10, MAX_BYTES / 4, now + SWEEP_INTERVAL).await, 3);
        assert_eq!(kept_of(1, MAX_BYTES, now + SWEEP_INTERVAL * 2).await, 0);
    }
}
