//! Reading, validating and changing profiles.

use std::{sync::Arc, time::Duration};

use arc_swap::ArcSwapOption;

use super::{
    registry::{ProfileSelector, Registry, profile_not_found},
    stored::StoredProfile,
};
use crate::{
    db,
    error::{Error, Result, UserError, UserErrorCode, UserResult},
    store::{
        Change, Edit, RevisionReader, RevisionStore, Store, StoreSnapshot, StoredText, check_name,
        no_such_revision,
    },
    text::Diagnostics,
    typo3::PageRepository,
};

/// How long another instance's change to a profile can go unnoticed.
const STORE_INTERVAL: Duration = Duration::from_millis(200);

pub struct Profiles {
    store: RevisionStore<StoredProfile>,
    registry: ArcSwapOption<Registry>,
    /// For the columns that a profile may use.
    repository: Arc<PageRepository>,
}

/// What an update does if the old text has more than a structure can represent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unstructured {
    Overwrite,
    Protect,
}

impl Profiles {
    pub fn new(store: Store, repository: Arc<PageRepository>) -> Self {
        Self { store: RevisionStore::new(store), registry: ArcSwapOption::empty(), repository }
    }

    pub fn revisions(&self) -> RevisionReader<'_, StoredProfile> {
        self.store.reader()
    }

    /// Stored and built-in, including what other instances have saved.
    pub async fn all(&self) -> Result<Vec<Arc<StoredProfile>>> {
        self.refresh().await?;
        Ok(self.registry().await?.all().cloned().collect())
    }

    pub async fn get(&self, name: &str) -> Result<Arc<StoredProfile>> {
        let found = self.revisions().find(name).await?;
        found.ok_or_else(|| profile_not_found(&ProfileSelector::Name(name.to_owned())))
    }

    /// Its errors and warnings, with the columns checked against the table `pages`.
    pub async fn diagnostics(&self, profile: &StoredProfile) -> Result<Diagnostics> {
        Ok(profile.diagnostics(Some(&self.repository.current_schema().await?.pages)))
    }

    pub async fn change(
        &self,
        name: &str,
        change: &Change,
        expected_revision: Option<i64>,
        unstructured: Unstructured,
    ) -> Result<UserResult<Option<Arc<StoredProfile>>>> {
        // For profiles, clients get NOT_FOUND and not INVALID for a name that cannot exist.
        if matches!(change, Change::Restore { .. }) && check_name(name, "name").is_err() {
            return Ok(Err(no_such_revision(name).into()));
        }
        // A profile can be deleted while the TYPO3 database is down.
        let schema = match change {
            Change::Delete => None,
            _ => Some(self.repository.current_schema().await?),
        };
        let validate = |snapshot: &StoreSnapshot<StoredProfile>, edits: &[Edit]| {
            if unstructured == Unstructured::Protect
                && !edits.is_empty()
                && let Some(current) = StoredProfile::find(snapshot, name)
            {
                check_lossless(&current)?;
            }
            snapshot.check_revision(name, expected_revision)?;
            for edit in edits {
                if let Some(text) = &edit.text {
                    let others =
                        snapshot.all().filter(|other| edits.iter().all(|edit| edit.name != other.name));
                    let pages = schema.as_ref().map(|schema| &schema.pages);
                    StoredProfile::new(&edit.name, text).check(pages, others.map(|other| &**other))?;
                }
            }
            Ok(())
        };
        Ok(self.store.apply(name, change, validate).await?)
    }

    /// The profiles as last read from the store.
    pub async fn registry(&self) -> Result<Arc<Registry>> {
        let snapshot = self.store.current().await?;
        Ok(match self.registry.load_full() {
            Some(known) if known.is_built_from(&snapshot) => known,
            earlier => {
                let registry = Arc::new(Registry::new(snapshot, earlier.as_deref()));
                self.registry.store(Some(registry.clone()));
                registry
            }
        })
    }

    pub async fn refresh(&self) -> db::Result<()> {
        self.store.refresh().await.map(drop)
    }

    /// Polls for what other instances store. Never returns.
    pub async fn follow_store(self: Arc<Self>) {
        loop {
            tokio::time::sleep(STORE_INTERVAL).await;
            if let Err(error) = self.refresh().await {
                Error::unavailable(error).log();
            }
        }
    }
}

fn check_lossless(current: &StoredProfile) -> std::result::Result<(), UserError> {
    let lost = current.compiled.as_ref().map_or(vec!["errors"], |compiled| compiled.unstructured_parts());
    if lost.is_empty() {
        return Ok(());
    }
    let message = format!(
        "the text has {} that a structure cannot represent: pass `discardUnstructured` to lose them",
        lost.join(" and ")
    );
    Err(UserError::new(UserErrorCode::WouldLose, "structure", message))
}
