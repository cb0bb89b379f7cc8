//! The current texts of one kind, compiled and held in memory, and the one way to change them.

use std::{collections::BTreeMap, sync::Arc};

use arc_swap::ArcSwapOption;
use tokio::sync::Mutex;

use super::{
    Store,
    journal::{Edit, Journal, Revision},
};
use crate::{db, db::ErrorKind, error::UserError, text::excerpt};

const MAX_NAME_BYTES: usize = 64;
const MAX_ATTEMPTS: usize = 50;

pub struct RevisionStore<T> {
    journal: Journal,
    compile: fn(&Revision, &str) -> T,
    snapshot: ArcSwapOption<StoreSnapshot<T>>,
    /// Held while catching up or writing, so that `contents` never goes back in time.
    write_lock: Mutex<()>,
}

pub struct StoreSnapshot<T> {
    pub sequence: i64,
    /// The newest revision of each name, with what it compiles to unless it is a deletion.
    entries: BTreeMap<String, (Arc<Revision>, Option<Arc<T>>)>,
}

/// Names appear in URLs and as file names.
pub fn check_name(name: &str, field: &str) -> Result<(), UserError> {
    let is_valid = name.len() <= MAX_NAME_BYTES
        && name.starts_with(|c: char| c.is_ascii_alphanumeric())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c));
    let rule = format!(
        "use up to {MAX_NAME_BYTES} of a-z, A-Z, 0-9, `.`, `_` and `-`, starting with a letter or a digit"
    );
    if is_valid {
        Ok(())
    } else {
        Err(UserError::new("INVALID", field, format!("`{}` cannot be a name: {rule}", excerpt(name))))
    }
}

impl<T> StoreSnapshot<T> {
    pub fn get(&self, name: &str) -> Option<&Arc<T>> {
        self.entries.get(name)?.1.as_ref()
    }

    /// In the order of their names.
    pub fn all(&self) -> impl Iterator<Item = &Arc<T>> {
        self.entries.values().filter_map(|(_, compiled)| compiled.as_ref())
    }

    /// Also of a deleted name.
    pub fn latest(&self, name: &str) -> Option<&Revision> {
        self.entries.get(name).map(|(revision, _)| &**revision)
    }

    pub fn deletions(&self) -> impl Iterator<Item = &Revision> {
        self.entries.values().map(|(revision, _)| &**revision).filter(|revision| revision.text.is_none())
    }

    pub fn check_free(&self, name: &str, field: &str) -> Result<(), UserError> {
        check_name(name, field)?;
        self.get(name)
            .map_or(Ok(()), |_| Err(UserError::new("TAKEN", field, format!("the name `{name}` is taken"))))
    }

    /// Refuses a lost update. A name that is not stored is at revision 0.
    pub fn check_revision(&self, name: &str, expected: Option<i64>) -> Result<(), UserError> {
        let current =
            self.latest(name).filter(|latest| latest.text.is_some()).map_or(0, |latest| latest.number);
        match expected {
            Some(expected) if expected != current => {
                let message =
                    format!("`{name}` has been saved meanwhile: it is at revision {current}, not {expected}");
                Err(UserError::new("STALE", "expectedRevision", message))
            }
            _ => Ok(()),
        }
    }
}

impl<T> RevisionStore<T> {
    pub fn new(store: Store, kind: &'static str, compile: fn(&Revision, &str) -> T) -> Self {
        Self {
            journal: Journal { store, kind },
            compile,
            snapshot: ArcSwapOption::empty(),
            write_lock: Mutex::new(()),
        }
    }

    /// What was last read, without asking the store unless it has never answered.
    pub async fn current(&self) -> db::Result<Arc<StoreSnapshot<T>>> {
        match self.snapshot.load_full() {
            Some(snapshot) => Ok(snapshot),
            None => self.refresh().await,
        }
    }

    /// Catches up with other instances.
    pub async fn refresh(&self) -> db::Result<Arc<StoreSnapshot<T>>> {
        let last = self.journal.last_sequence().await?;
        if let Some(snapshot) = self.snapshot.load_full().filter(|snapshot| snapshot.sequence == last) {
            return Ok(snapshot);
        }
        let _lock = self.write_lock.lock().await;
        self.sync().await
    }

    /// Stores the edits that `decide` makes of the current contents. If another instance writes
    /// first, `decide` is asked again, so what it checks still holds when the edits land.
    pub async fn change(
        &self,
        decide: impl Fn(&StoreSnapshot<T>) -> Result<Vec<Edit>, Vec<UserError>>,
    ) -> db::Result<Result<Arc<StoreSnapshot<T>>, Vec<UserError>>> {
        let _lock = self.write_lock.lock().await;
        for _ in 0..MAX_ATTEMPTS {
            let snapshot = self.sync().await?;
            let edits = match decide(&snapshot) {
                Ok(edits) => edits,
                Err(errors) => return Ok(Err(errors)),
            };
            let created_at = jiff::Timestamp::now().as_second();
            let revision = |(sequence, Edit { name, text, origin })| {
                let number = snapshot.latest(&name).map_or(1, |latest| latest.number + 1);
                Revision { sequence, name, number, text, origin, created_at }
            };
            let revisions: Vec<_> = (snapshot.sequence + 1..).zip(edits).map(revision).collect();
            if self.journal.append(&revisions).await? {
                return Ok(Ok(self.publish(Some(&snapshot), revisions)));
            }
        }
        Err(db::Error::new(ErrorKind::Conflict, "other instances keep writing to the store"))
    }

    /// The contents as they were when they had this sequence.
    pub async fn as_of(&self, sequence: i64) -> db::Result<Arc<StoreSnapshot<T>>> {
        match self.snapshot.load_full().filter(|current| current.sequence == sequence) {
            Some(current) => Ok(current),
            None => Ok(self.build(None, self.journal.changed(0, sequence).await?)),
        }
    }

    pub async fn history(&self, name: &str, before: Option<i64>, count: i64) -> db::Result<Vec<Revision>> {
        // MySQL refuses to compare its ASCII column with other text.
        if check_name(name, "name").is_err() {
            return Ok(Vec::new());
        }
        self.journal.history(name, before.unwrap_or(i64::MAX), count).await
    }

    /// The text of a revision, or without a number the last text that the name had.
    pub async fn text_of(
        &self,
        name: &str,
        number: Option<i64>,
    ) -> db::Result<Result<(i64, String), UserError>> {
        let history = self.history(name, number.map(|number| number.saturating_add(1)), 2).await?;
        let mut candidates =
            history.into_iter().filter(|found| number.is_none_or(|number| number == found.number));
        Ok(candidates.find_map(|found| Some((found.number, found.text?))).ok_or_else(|| {
            UserError::new(
                "NOT_FOUND",
                "revision",
                format!("`{}` has no such revision with a text", excerpt(name)),
            )
        }))
    }

    async fn sync(&self) -> db::Result<Arc<StoreSnapshot<T>>> {
        let last = self.journal.last_sequence().await?;
        // A store that is behind us has been restored from a backup, and is read anew.
        match self.snapshot.load_full().filter(|known| known.sequence <= last) {
            Some(known) if known.sequence == last => Ok(known),
            known => {
                let changed =
                    self.journal.changed(known.as_ref().map_or(0, |known| known.sequence), i64::MAX).await?;
                Ok(self.publish(known.as_deref(), changed))
            }
        }
    }

    fn publish(&self, known: Option<&StoreSnapshot<T>>, revisions: Vec<Revision>) -> Arc<StoreSnapshot<T>> {
        let snapshot = self.build(known, revisions);
        self.snapshot.store(Some(snapshot.clone()));
        snapshot
    }

    fn build(&self, known: Option<&StoreSnapshot<T>>, revisions: Vec<Revision>) -> Arc<StoreSnapshot<T>> {
        let mut sequence = known.map_or(0, |known| known.sequence);
        let mut entries = known.map(|known| known.entries.clone()).unwrap_or_default();
        for revision in revisions {
            sequence = sequence.max(revision.sequence);
            let compiled = revision.text.as_deref().map(|text| Arc::new((self.compile)(&revision, text)));
            entries.insert(revision.name.clone(), (Arc::new(revision), compiled));
        }
        Arc::new(StoreSnapshot { sequence, entries })
    }
}
