//! The operations: pick a profile, read, render, share, cache, and change what is stored.

mod answer;
mod document;
mod explain;
mod facts;
mod flights;
mod import;
mod menus;
mod profiles;
mod registry;
mod request;
mod watch;

use std::{
    sync::{Arc, atomic::AtomicU64},
    time::Duration,
};

use arc_swap::ArcSwapOption;
pub use document::Document;
pub use import::{Imported, Outcome, import_files};
pub use profiles::{Draft, ProfileChange};
pub use registry::Named;
use registry::Registry;
pub use request::{MenuRequest, PageId, Target, checked_query};

use crate::{
    admission::Admission,
    db::{self, Database},
    failure::{Code, Failure, Result, Verdict},
    store::{Shelf, Store},
    typo3::{Change, Editor, Exceeded, ReadError, Reader, SiteFolder, Uid},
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
    pub reader: Reader,
    pub editor: Option<Editor>,
    pub admission: Arc<Admission>,
    pub limits: Limits,
    pub counters: Counters,
    pub shelf: Shelf<Named>,
    registry: ArcSwapOption<Registry>,
    menus: menus::Menus,
    watched: watch::Watched,
}

pub fn profile_shelf(store: Store) -> Shelf<Named> {
    Shelf::new(store, "profile", Named::stored)
}

impl Gateway {
    /// `writable` is the TYPO3 database for page writes; without it they are off.
    pub fn new(
        reader: Reader,
        writable: Option<Database>,
        store: Store,
        admission: Arc<Admission>,
        limits: Limits,
    ) -> Arc<Self> {
        Arc::new(Self {
            reader,
            editor: writable.map(Editor::new),
            counters: Counters::default(),
            shelf: profile_shelf(store),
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
            match &self.editor {
                Some(editor) => editor.database.ping().await,
                None => Ok(()),
            }
        };
        let (pages, store, writable) =
            tokio::join!(self.reader.current_layout(), self.shelf.refresh(), writable);
        [pages.map(drop), store.map(drop), writable]
    }

    pub async fn change_page(&self, change: &Change, expected_version: Option<&str>) -> Result<Verdict<Uid>> {
        let off = || {
            Failure::new(Code::Forbidden, "page writes are off: start the gateway with --allow-page-writes")
        };
        let applied =
            self.editor.as_ref().ok_or_else(off)?.apply(&self.reader, change, expected_version).await;
        applied.map_err(|error| self.explain(error))
    }

    pub fn explain(&self, error: ReadError) -> Failure {
        match error {
            ReadError::Database(error) => error.into(),
            ReadError::Exceeded(Exceeded::Visits(most)) => {
                Failure::limit("page-visits", "the request goes through more pages", most)
            }
            ReadError::Exceeded(Exceeded::Deadline) => Failure::too_late(),
            ReadError::Exceeded(Exceeded::Rows(most)) => {
                Failure::limit("rows", "the request reads more rows", most)
            }
            ReadError::Exceeded(Exceeded::Small) => Failure::internal("a large read was not repeated as one"),
        }
    }

    /// Takes up what other instances store. Never returns.
    pub async fn follow_store(self: Arc<Self>) {
        loop {
            tokio::time::sleep(STORE_INTERVAL).await;
            if let Err(error) = self.shelf.refresh().await {
                Failure::unavailable(error).log();
            }
        }
    }

    /// Takes up edits to the site configuration. A broken one leaves the last good one in force.
    pub async fn follow_sites(self: Arc<Self>, folder: SiteFolder) {
        let mut last_mistake = None;
        loop {
            tokio::time::sleep(SITES_INTERVAL).await;
            match tokio::task::block_in_place(|| folder.load()) {
                Ok(sites) => {
                    if last_mistake.take().is_some()
                        || sites.fingerprint != self.reader.sites.load().fingerprint
                    {
                        tracing::info!("the site configuration was reloaded");
                        sites.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
                        self.reader.sites.store(Arc::new(sites));
                    }
                }
                Err(mistake) if last_mistake.as_ref() != Some(&mistake) => {
                    tracing::error!("the last good site configuration stays in force: {mistake}");
                    last_mistake = Some(mistake);
                }
                Err(_) => {}
            }
        }
    }
}
