//! The operations: pick a profile, read, render, share, cache, and change what is stored.

mod conditions;
mod document;
mod explain;
mod import;
mod menus;
mod profiles;
mod registry;
mod request;
mod resolve;
mod single_flight;
mod watch;

use std::{
    sync::{Arc, atomic::AtomicU64},
    time::Duration,
};

use arc_swap::ArcSwapOption;
pub use document::MenuDocument;
pub use import::{ImportStatus, Imported, import_files};
pub use profiles::{Draft, ProfileChange};
use registry::Registry;
pub use registry::StoredProfile;
pub use request::{MenuRequest, checked_query};

use crate::{
    admission::Admission,
    db::{
        Database, {self},
    },
    error::{Error, ErrorCode, Result, UserResult},
    store::{RevisionStore, Store},
    typo3::{BudgetExceeded, PageChange, PageRepository, PageWriter, ReadError, SiteFolder, Uid},
};

/// How long another instance's change to a profile can go unnoticed.
const STORE_INTERVAL: Duration = Duration::from_millis(200);
const SITES_INTERVAL: Duration = Duration::from_millis(500);

#[derive(Clone, Debug)]
pub struct Limits {
    pub max_document_bytes: usize,
    pub cache_bytes: u64,
    pub max_watched: usize,
    pub watch_interval: Duration,
}

#[derive(Default)]
pub struct Counters {
    pub reads: AtomicU64,
    pub cache_hits: AtomicU64,
}

pub struct Gateway {
    pub repository: PageRepository,
    pub writer: Option<PageWriter>,
    pub admission: Arc<Admission>,
    pub limits: Limits,
    pub counters: Counters,
    pub store: RevisionStore<StoredProfile>,
    registry: ArcSwapOption<Registry>,
    menus: menus::Menus,
    watched: watch::Watched,
}

pub fn profile_shelf(store: Store) -> RevisionStore<StoredProfile> {
    RevisionStore::new(store, "profile", StoredProfile::stored)
}

impl Gateway {
    /// `writable` is the TYPO3 database for page writes; without it they are off.
    pub fn new(
        repository: PageRepository,
        writable: Option<Database>,
        store: Store,
        admission: Arc<Admission>,
        limits: Limits,
    ) -> Arc<Self> {
        Arc::new(Self {
            repository,
            writer: writable.map(PageWriter::new),
            counters: Counters::default(),
            store: profile_shelf(store),
            registry: ArcSwapOption::empty(),
            menus: menus::Menus::new(limits.cache_bytes),
            watched: watch::Watched::default(),
            admission,
            limits,
        })
    }

    /// Reaches every database once.
    pub async fn check(&self) -> [db::Result<()>; 3] {
        let writable = async {
            match &self.writer {
                Some(writer) => writer.database.ping().await,
                None => Ok(()),
            }
        };
        let (pages, store, writable) =
            tokio::join!(self.repository.current_schema(), self.store.refresh(), writable);
        [pages.map(drop), store.map(drop), writable]
    }

    pub async fn change_page(
        &self,
        change: &PageChange,
        expected_version: Option<&str>,
    ) -> Result<UserResult<Uid>> {
        let off = || {
            Error::new(
                ErrorCode::Forbidden,
                "page writes are off: start the gateway with --allow-page-writes",
            )
        };
        let applied =
            self.writer.as_ref().ok_or_else(off)?.apply(&self.repository, change, expected_version).await;
        applied.map_err(|error| self.explain(error))
    }

    pub fn explain(&self, error: ReadError) -> Error {
        match error {
            ReadError::Database(error) => error.into(),
            ReadError::Exceeded(BudgetExceeded::Visits(max)) => {
                Error::limit("page-visits", "the request goes through more pages", max)
            }
            ReadError::Exceeded(BudgetExceeded::Deadline) => Error::timeout(),
            ReadError::Exceeded(BudgetExceeded::Rows(max)) => {
                Error::limit("rows", "the request reads more rows", max)
            }
            ReadError::Exceeded(BudgetExceeded::Small) => {
                Error::internal("a large read was not repeated as one")
            }
        }
    }

    /// Takes up what other instances store. Never returns.
    pub async fn follow_store(self: Arc<Self>) {
        loop {
            tokio::time::sleep(STORE_INTERVAL).await;
            if let Err(error) = self.store.refresh().await {
                Error::unavailable(error).log();
            }
        }
    }

    /// Takes up edits to the site configuration. A broken one leaves the last good one in force.
    pub async fn follow_sites(self: Arc<Self>, folder: SiteFolder) {
        let mut last_error = None;
        loop {
            tokio::time::sleep(SITES_INTERVAL).await;
            match tokio::task::block_in_place(|| folder.load()) {
                Ok(sites) => {
                    if last_error.take().is_some()
                        || sites.fingerprint != self.repository.sites.load().fingerprint
                    {
                        tracing::info!("the site configuration was reloaded");
                        for warning in &sites.warnings {
                            tracing::warn!("{warning}");
                        }
                        self.repository.sites.store(Arc::new(sites));
                    }
                }
                Err(error) if last_error.as_ref() != Some(&error) => {
                    tracing::error!("the last good site configuration stays in force: {error}");
                    last_error = Some(error);
                }
                Err(_) => {}
            }
        }
    }
}
