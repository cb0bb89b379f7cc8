//! The last response to each request, with what it was made from.

use std::{
    hash::Hash,
    sync::{Arc, Weak},
};

use moka::{policy::EvictionPolicy, sync::Cache};

use super::body::{BodyStore, ResponseBody};
use crate::typo3::{Dependencies, Fetched};

/// The memory of an entry besides its key and its dependencies.
const ENTRY_BYTES: usize = 768;

/// Equal for requests that get the same response at the same time.
pub trait CacheKey: Hash + Eq + Send + Sync + 'static {
    /// An estimate of the memory that varies with the request.
    fn bytes(&self) -> usize;

    fn weight(&self, value_bytes: usize) -> u32 {
        u32::try_from(ENTRY_BYTES + self.bytes() + value_bytes).unwrap_or(u32::MAX)
    }
}

/// `M` is what its user keeps beside the body. Like the key, it must keep nothing alive that is not counted.
pub struct CacheEntry<M> {
    pub metadata: M,
    metadata_bytes: usize,
    pub dependencies: Dependencies,
    /// An entry is still useful without it, since it says which rows to fetch.
    body: Weak<ResponseBody>,
}

impl<M> CacheEntry<M> {
    /// Whether or not the rows have changed.
    pub fn last_body(&self) -> Option<Arc<ResponseBody>> {
        self.body.upgrade().inspect(|body| body.note_use())
    }

    /// The body, if it would be the same if it were made from `fetched`.
    pub fn body_if_unchanged_in(&self, fetched: &Fetched) -> Option<Arc<ResponseBody>> {
        self.last_body().filter(|_| self.dependencies.are_unchanged_in(fetched))
    }
}

pub struct ResponseCache<K, M> {
    entries: Cache<K, Arc<CacheEntry<M>>>,
    bodies: Arc<BodyStore>,
}

impl<K: CacheKey, M: Send + Sync + 'static> ResponseCache<K, M> {
    pub(super) fn new(entry_bytes: u64, body_bytes: u64) -> Self {
        let entries = Cache::builder()
            .max_capacity(entry_bytes)
            .eviction_policy(EvictionPolicy::lru())
            .weigher(|key: &K, entry: &Arc<CacheEntry<M>>| {
                key.weight(entry.metadata_bytes + entry.dependencies.bytes())
            })
            .build();
        Self { entries, bodies: BodyStore::new(body_bytes) }
    }

    pub fn get(&self, key: &K) -> Option<Arc<CacheEntry<M>>> {
        self.entries.get(key)
    }

    pub fn insert(
        &self,
        key: K,
        metadata: M,
        metadata_bytes: usize,
        dependencies: Dependencies,
        bytes: Vec<u8>,
    ) -> Arc<ResponseBody> {
        let body = self.bodies.keep(bytes);
        self.entries.insert(
            key,
            Arc::new(CacheEntry { metadata, metadata_bytes, dependencies, body: Arc::downgrade(&body) }),
        );
        body
    }

    pub fn remove(&self, key: &K) {
        self.entries.invalidate(key);
    }

    pub fn bytes(&self) -> u64 {
        self.entries.run_pending_tasks();
        self.entries.weighted_size() + self.bodies.bytes()
    }
}
