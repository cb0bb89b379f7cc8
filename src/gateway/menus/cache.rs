//! What is kept between requests: `maxAge` documents, compressed bodies, and the rows that each menu needed.

use std::{
    hash::{Hash, Hasher},
    sync::Arc,
    time::{Duration, Instant},
};

use bytes::Bytes;
use moka::sync::Cache;
use tokio::task::block_in_place;

use super::{document::MenuDocument, request::MenuRequest};
use crate::{admission::RequestClass, gateway::profiles::Candidates, gzip, typo3::FetchSet};

/// A stale fetch set only fetches too much, so it is enough to rebuild it periodically.
const FETCH_SET_LIFETIME: Duration = Duration::from_secs(60);
const FETCH_SET_BYTES: u64 = 16 << 20;
const COMPRESSED_BYTES: u64 = 16 << 20;
/// The overhead of one entry.
const ENTRY_BYTES: usize = 512;
/// Compressing more than this would block the other requests of its thread.
const MANY_BYTES: usize = 256 << 10;

/// Equal for requests that get the same response at the same time.
#[derive(Clone)]
pub struct Key {
    /// Compared by identity: a changed profile is a new object.
    pub candidates: Arc<Candidates>,
    pub sites: u64,
    pub request: Arc<MenuRequest>,
}

impl Key {
    fn parts<'a>(&'a self) -> impl Hash + Eq + use<'a> {
        let MenuRequest { selector, page, language, mounts, origin, audience, format, url } = &*self.request;
        (
            Arc::as_ptr(&self.candidates),
            self.sites,
            selector,
            page,
            language,
            mounts,
            origin,
            audience,
            format,
            self.candidates.reads_url.then_some(url),
        )
    }

    fn weigh(&self, bytes: usize) -> u32 {
        let own_bytes = self.request.url.len() + size_of_val(self.request.audience.groups());
        u32::try_from(ENTRY_BYTES + own_bytes + bytes).unwrap_or(u32::MAX)
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Self) -> bool {
        self.parts() == other.parts()
    }
}

impl Eq for Key {}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.parts().hash(state);
    }
}

pub struct MenuCache {
    /// The rows that the last read needed, and its request class.
    pub fetch_sets: Cache<Key, (Arc<FetchSet>, RequestClass)>,
    pub documents: Cache<Key, Arc<MenuDocument>>,
    /// By the hash of the uncompressed body, so a live menu is compressed once for as long as it stays
    /// the same.
    compressed: Cache<u128, Bytes>,
}

struct UntilExpiry;

impl moka::Expiry<Key, Arc<MenuDocument>> for UntilExpiry {
    fn expire_after_create(&self, _: &Key, document: &Arc<MenuDocument>, now: Instant) -> Option<Duration> {
        Some(document.expires.unwrap_or(now).saturating_duration_since(now))
    }

    fn expire_after_update(
        &self,
        key: &Key,
        document: &Arc<MenuDocument>,
        now: Instant,
        _: Option<Duration>,
    ) -> Option<Duration> {
        self.expire_after_create(key, document, now)
    }
}

impl MenuCache {
    pub fn new(cache_bytes: u64) -> Self {
        Self {
            fetch_sets: Cache::builder()
                .max_capacity(FETCH_SET_BYTES)
                .weigher(|key: &Key, (fetch_set, _): &(Arc<FetchSet>, RequestClass)| {
                    key.weigh(fetch_set.size() * 16)
                })
                .time_to_live(FETCH_SET_LIFETIME)
                .build(),
            documents: Cache::builder()
                .max_capacity(cache_bytes)
                // The compressed copy is counted as a quarter.
                .weigher(|key: &Key, document: &Arc<MenuDocument>| key.weigh(document.body.len() * 5 / 4))
                .expire_after(UntilExpiry)
                .build(),
            compressed: Cache::builder()
                .max_capacity(COMPRESSED_BYTES)
                .weigher(|_, bytes: &Bytes| u32::try_from(ENTRY_BYTES + bytes.len()).unwrap_or(u32::MAX))
                .time_to_idle(FETCH_SET_LIFETIME)
                .build(),
        }
    }

    pub fn fresh(&self, key: &Key) -> Option<Arc<MenuDocument>> {
        key.candidates.may_be_cached.then(|| self.documents.get(key))?
    }

    pub fn compressed(&self, document: &MenuDocument) -> Bytes {
        let shared = || self.compressed.get_with(document.hash, || gzip::compress(&document.body));
        match document.compressed.get() {
            Some(bytes) => bytes,
            None if document.body.len() > MANY_BYTES => {
                block_in_place(|| document.compressed.get_or_init(shared))
            }
            None => document.compressed.get_or_init(shared),
        }
        .clone()
    }

    pub fn cached_bytes(&self) -> u64 {
        self.documents.run_pending_tasks();
        self.documents.weighted_size()
    }
}
