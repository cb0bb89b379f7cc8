//! The operations on pages, profiles and menus. `http` and `graphql` call these.

mod cache;
mod import;
mod menus;
mod pages;
mod profiles;

use std::{sync::Arc, time::Duration};

pub use cache::{CacheBudget, CacheKey, ResponseBody, ResponseCache};
pub use import::{ImportStatus, Imported, import_files, import_templates};
use menus::Watcher;
pub use menus::{MenuDocument, MenuMetadata, MenuRequest, Menus, ResolvedMenu, checked_query, read_menu_in};
pub use pages::{Pages, ReadSource};
use profiles::Profiles;
pub use profiles::{Candidates, Registry, StoredProfile, Unstructured};

use crate::{
    admission::Admission,
    db::{self, Database},
    store::Store,
    typo3::PageRepository,
};

#[derive(Clone, Debug)]
pub struct Limits {
    pub max_document_bytes: usize,
    pub cache_bytes: u64,
    pub max_watched: usize,
    pub watch_interval: Duration,
}

pub struct Gateway {
    pub pages: Arc<Pages>,
    pub profiles: Arc<Profiles>,
    pub menus: Arc<Menus>,
    pub watcher: Arc<Watcher>,
    pub cache: CacheBudget,
}

impl Gateway {
    /// `writable` is the TYPO3 database for page writes; without it they are off.
    pub fn new(
        repository: Arc<PageRepository>,
        writable: Option<Database>,
        store: Store,
        admission: Arc<Admission>,
        limits: Limits,
    ) -> Arc<Self> {
        let pages = Arc::new(Pages::new(repository.clone(), writable));
        let profiles = Arc::new(Profiles::new(store, repository.clone()));
        let cache = CacheBudget { bytes: limits.cache_bytes };
        let menus = Arc::new(Menus::new(
            repository,
            profiles.clone(),
            admission.clone(),
            limits.max_document_bytes,
            cache,
        ));
        let watcher =
            Arc::new(Watcher::new(menus.clone(), admission, limits.max_watched, limits.watch_interval));
        Arc::new(Self { pages, profiles, menus, watcher, cache })
    }

    /// Checks that every database is reachable.
    pub async fn check(&self) -> [db::Result<()>; 3] {
        let (pages, store, writer) =
            tokio::join!(self.pages.schema(), self.profiles.refresh(), self.pages.ping_writer());
        [pages.map(drop), store, writer]
    }
}
