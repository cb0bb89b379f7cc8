//! The operations on pages, profiles and menus. `http` and `graphql` call these.

mod import;
mod menus;
mod pages;
mod profiles;

use std::{sync::Arc, time::Duration};

pub use import::{ImportStatus, Imported, import_files, import_templates};
use menus::Watcher;
pub use menus::{MenuDocument, MenuRequest, Menus, ResolvedMenu, checked_query};
pub use pages::{Pages, ReadSource};
use profiles::Profiles;
pub use profiles::{Candidates, StoredProfile, Unstructured};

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
        let menus = Arc::new(Menus::new(
            repository,
            profiles.clone(),
            admission.clone(),
            limits.max_document_bytes,
            limits.cache_bytes,
        ));
        let watcher =
            Arc::new(Watcher::new(menus.clone(), admission, limits.max_watched, limits.watch_interval));
        Arc::new(Self { pages, profiles, menus, watcher })
    }

    /// Checks that every database is reachable.
    pub async fn check(&self) -> [db::Result<()>; 3] {
        let (pages, store, writer) =
            tokio::join!(self.pages.schema(), self.profiles.refresh(), self.pages.ping_writer());
        [pages.map(drop), store, writer]
    }
}
