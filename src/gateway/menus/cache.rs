//! What is kept of menus between requests.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use moka::sync::Cache;

use super::{
    document::{MenuDocument, MenuMetadata},
    key::MenuKey,
};
use crate::{
    gateway::cache::{CacheBudget, CacheEntry, CacheKey, ResponseBody, ResponseCache},
    typo3::{Dependencies, Fetched},
};

/// After this time, a large menu is tried as a small one again.
const LARGE_LIFETIME: Duration = Duration::from_secs(60);

pub type MenuEntry = CacheEntry<Arc<MenuMetadata>>;

pub struct MenuCache {
    pub is_on: bool,
    responses: ResponseCache<MenuKey, Arc<MenuMetadata>>,
    large: Cache<MenuKey, ()>,
}

impl MenuEntry {
    /// Within its `maxAge`.
    pub fn fresh(&self) -> Option<MenuDocument> {
        self.metadata.expires.filter(|expires| Instant::now() < *expires)?;
        Some(MenuDocument { body: self.last_body()?, metadata: self.metadata.clone() })
    }

    /// Only a live one: with `maxAge`, the rules must say when it expires next.
    pub fn unchanged_in(&self, fetched: &Fetched) -> Option<MenuDocument> {
        let body = self.metadata.expires.is_none().then(|| self.body_if_unchanged_in(fetched))??;
        Some(MenuDocument { body, metadata: self.metadata.clone() })
    }
}

impl MenuCache {
    pub fn new(budget: CacheBudget) -> Self {
        let large = Cache::builder()
            .max_capacity(budget.large_menu_bytes())
            .weigher(|key: &MenuKey, ()| key.weight(0))
            .time_to_live(LARGE_LIFETIME);
        Self { is_on: budget.is_on(), responses: budget.for_menus(), large: large.build() }
    }

    pub fn get(&self, key: &MenuKey) -> Option<Arc<MenuEntry>> {
        self.responses.get(key)
    }

    pub fn insert(
        &self,
        key: &MenuKey,
        metadata: Arc<MenuMetadata>,
        dependencies: Dependencies,
        bytes: Vec<u8>,
    ) -> MenuDocument {
        let body = if self.is_on {
            self.responses.insert(key.clone(), metadata.clone(), metadata.bytes(), dependencies, bytes)
        } else {
            ResponseBody::new(bytes)
        };
        MenuDocument { body, metadata }
    }

    pub fn remove(&self, key: &MenuKey) {
        self.responses.remove(key);
    }

    pub fn is_large(&self, key: &MenuKey) -> bool {
        self.large.contains_key(key)
    }

    pub fn mark_large(&self, key: MenuKey) {
        self.large.insert(key, ());
    }

    pub fn bytes(&self) -> u64 {
        self.large.run_pending_tasks();
        self.responses.bytes() + self.large.weighted_size()
    }
}
