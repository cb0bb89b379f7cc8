//! The responses that are kept between requests, all within `--cache-mib`.

mod body;
mod responses;

pub use body::ResponseBody;
pub use responses::{CacheEntry, CacheKey, ResponseCache};

/// Divides the memory. Menus and queries each have their own share, so that one cannot push out the other.
#[derive(Clone, Copy)]
pub struct CacheBudget {
    pub bytes: u64,
}

impl CacheBudget {
    /// Without memory, every response is made from a read of its own.
    pub fn is_on(self) -> bool {
        self.bytes > 0
    }

    pub(super) fn for_menus<K: CacheKey, M: Send + Sync + 'static>(self) -> ResponseCache<K, M> {
        ResponseCache::new(self.bytes / 8 * 3 - self.large_menu_bytes(), self.bytes / 8 * 3)
    }

    /// For the keys of the menus that are known to be large.
    pub(super) fn large_menu_bytes(self) -> u64 {
        self.bytes / 128
    }

    pub fn for_queries<K: CacheKey, M: Send + Sync + 'static>(self) -> ResponseCache<K, M> {
        ResponseCache::new(self.bytes / 16, self.bytes / 16 * 3)
    }
}
