//! The responses that are kept between requests, all within `--cache-mib`.

mod body;
mod responses;

use std::sync::Arc;

use body::BodyStore;
pub use body::ResponseBody;
use bytes::Bytes;
pub use responses::{CacheEntry, CacheKey, ResponseCache};

/// Divides the memory. Each kind of request has its own share, so that one cannot push out the other.
#[derive(Clone)]
pub struct CacheBudget {
    bytes: u64,
    bodies: Arc<BodyStore>,
}

impl CacheBudget {
    pub fn new(bytes: u64) -> Self {
        Self { bytes, bodies: Arc::new(BodyStore::new(bytes / 2)) }
    }

    /// Without memory, every response is made from a read of its own.
    pub fn is_on(&self) -> bool {
        self.bytes > 0
    }

    pub(super) fn for_menus<K: CacheKey, M: Send + Sync + 'static>(&self) -> ResponseCache<K, M> {
        ResponseCache::new(self.bytes / 64 * 23, self.bodies.clone())
    }

    /// For the keys of the menus that are known to be large.
    pub(super) fn large_menu_bytes(&self) -> u64 {
        self.bytes / 64
    }

    pub fn for_queries<K: CacheKey, M: Send + Sync + 'static>(&self) -> ResponseCache<K, M> {
        ResponseCache::new(self.bytes / 8, self.bodies.clone())
    }

    pub fn compressed(&self, body: &Arc<ResponseBody>) -> Bytes {
        self.bodies.compressed(body)
    }

    pub fn body_bytes(&self) -> u64 {
        self.bodies.bytes()
    }
}
