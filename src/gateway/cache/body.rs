//! The bytes of a response. Equal ones are kept once, however many requests lead to them.

use std::sync::{
    Arc, OnceLock, Weak,
    atomic::{AtomicUsize, Ordering::Relaxed},
};

use bytes::Bytes;
use moka::{policy::EvictionPolicy, sync::Cache};
use tokio::task::block_in_place;
use xxhash_rust::xxh3::xxh3_128;

use crate::gzip;

/// The memory of a kept body besides its bytes.
const BODY_BYTES: usize = 512;
/// Compressing more than this would block the other requests of its thread.
const MANY_BYTES: usize = 256 << 10;
/// Most hits then need no second lookup.
const USES_PER_TOUCH: usize = 8;

pub struct ResponseBody {
    pub bytes: Bytes,
    /// Weak, since it covers both the uncompressed and the compressed bytes.
    pub etag: Bytes,
    hash: u128,
    compressed: OnceLock<Bytes>,
    store: Weak<BodyStore>,
    uses: AtomicUsize,
}

impl ResponseBody {
    /// One that is not kept.
    pub fn new(bytes: Vec<u8>) -> Arc<Self> {
        Self::in_store(Weak::new(), xxh3_128(&bytes), bytes)
    }

    fn in_store(store: Weak<BodyStore>, hash: u128, bytes: Vec<u8>) -> Arc<Self> {
        let etag = format!("W/\"{hash:032x}\"").into();
        let bytes = bytes.into_boxed_slice().into();
        Arc::new(Self { bytes, etag, hash, compressed: OnceLock::new(), store, uses: 0.into() })
    }

    /// Compresses it the first time, and counts the result if the body is kept.
    pub fn compressed(self: &Arc<Self>) -> Bytes {
        if let Some(known) = self.compressed.get() {
            return known.clone();
        }
        let compress = || self.compressed.get_or_init(|| gzip::compress(&self.bytes)).clone();
        let compressed = if self.bytes.len() > MANY_BYTES { block_in_place(compress) } else { compress() };
        if let Some(store) = self.store.upgrade()
            && store.0.get(&self.hash).is_some_and(|kept| Arc::ptr_eq(&kept, self))
        {
            store.insert(self);
        }
        compressed
    }

    /// So that it is evicted after those that are used less.
    pub(super) fn note_use(&self) {
        if self.uses.fetch_add(1, Relaxed).is_multiple_of(USES_PER_TOUCH)
            && let Some(store) = self.store.upgrade()
        {
            store.0.get(&self.hash);
        }
    }

    fn weight(&self) -> u32 {
        let bytes = BODY_BYTES + self.bytes.len() + self.compressed.get().map_or(0, Bytes::len);
        u32::try_from(bytes).unwrap_or(u32::MAX)
    }
}

pub struct BodyStore(Cache<u128, Arc<ResponseBody>>);

impl BodyStore {
    pub fn new(bytes: u64) -> Arc<Self> {
        let cache = Cache::builder().max_capacity(bytes).eviction_policy(EvictionPolicy::lru());
        Arc::new(Self(cache.weigher(|_, body: &Arc<ResponseBody>| body.weight()).build()))
    }

    pub fn keep(self: &Arc<Self>, bytes: Vec<u8>) -> Arc<ResponseBody> {
        let hash = xxh3_128(&bytes);
        // A client can choose the bytes of a query's response, and so could aim at another's hash.
        if let Some(known) = self.0.get(&hash).filter(|known| known.bytes == bytes) {
            return known;
        }
        let body = ResponseBody::in_store(Arc::downgrade(self), hash, bytes);
        self.insert(&body);
        body
    }

    fn insert(&self, body: &Arc<ResponseBody>) {
        self.0.insert(body.hash, body.clone());
        // The cache otherwise evicts only after some dozens of inserts.
        self.0.run_pending_tasks();
    }

    pub fn bytes(&self) -> u64 {
        self.0.weighted_size()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_bodies_count_once_and_with_their_compressed_copy() {
        let store = BodyStore::new(10_000);
        let [first, second] = [(); 2].map(|()| store.keep(vec![b'a'; 4000]));
        assert!(Arc::ptr_eq(&first, &second));
        assert_eq!(store.bytes() as usize, BODY_BYTES + 4000);
        let compressed = first.compressed();
        assert_eq!(store.bytes() as usize, BODY_BYTES + 4000 + compressed.len());
    }

    #[test]
    fn a_body_in_use_outlasts_newer_ones() {
        let store = BodyStore::new(10_000);
        let used = store.keep(vec![b'a'; 4000]);
        for byte in 0..9 {
            (0..USES_PER_TOUCH).for_each(|_| used.note_use());
            store.keep(vec![byte; 4000]);
        }
        assert_eq!(store.bytes() as usize, 2 * (BODY_BYTES + 4000));
        assert!(store.0.contains_key(&used.hash));
    }
}
