//! The current texts of one kind, compiled and kept in memory, and the one way to change them.

use std::sync::Arc;

use arc_swap::ArcSwapOption;
use tokio::sync::Mutex;

use super::{
    change::{Change, StoredText},
    database::Store,
    journal::{Edit, Journal, Revision},
    name::check_name,
    snapshot::StoreSnapshot,
};
use crate::{
    clock,
    db::{self, ErrorKind},
    error::UserResult,
};

const MAX_ATTEMPTS: usize = 50;

pub struct RevisionStore<T> {
    journal: Journal,

    snapshot: ArcSwapOption<StoreSnapshot<T>>,
    /// Held while catching up or writing, so that `snapshot` never goes back in time.
    write_lock: Mutex<()>,
}

impl<T: StoredText> RevisionStore<T> {
    pub fn new(store: Store) -> Self {
        Self {
            journal: Journal { store, kind: T::KIND },
            snapshot: ArcSwapOption::empty(),
            write_lock: Mutex::new(()),
        }
    }

    /// The cached snapshot. The store is only queried if there is none yet.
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

    /// Applies a change if `validate` accepts its edits, and returns the resulting value.
    pub async fn apply(
        &self,
        name: &str,
        change: &Change,
        validate: impl Fn(&StoreSnapshot<T>, &[Edit]) -> UserResult<()>,
    ) -> db::Result<UserResult<Option<Arc<T>>>> {
        let restored = match change {
            Change::Restore { revision } => self.text_of(name, *revision).await?,
            _ => None,
        };
        let decide = |snapshot: &StoreSnapshot<T>| {
            let edits = change.edits(name, snapshot, restored.as_ref())?;
            validate(snapshot, &edits).map(|()| edits)
        };
        Ok(self.write(decide).await?.map(|snapshot| T::find(&snapshot, change.target(name))))
    }

    /// Stores the edits that `decide` returns for the current snapshot. If another instance writes
    /// first, `decide` runs again, so its checks are still valid when the edits are stored.
    pub async fn write(
        &self,
        decide: impl Fn(&StoreSnapshot<T>) -> UserResult<Vec<Edit>>,
    ) -> db::Result<UserResult<Arc<StoreSnapshot<T>>>> {
        let _lock = self.write_lock.lock().await;
        for _ in 0..MAX_ATTEMPTS {
            let snapshot = self.sync().await?;
            let edits = match decide(&snapshot) {
                Ok(edits) => edits,
                Err(errors) => return Ok(Err(errors)),
            };
            let created_at = clock::now();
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

    /// The snapshot as it was at this sequence number.
    pub async fn as_of(&self, sequence: i64) -> db::Result<Arc<StoreSnapshot<T>>> {
        match self.snapshot.load_full().filter(|current| current.sequence == sequence) {
            Some(current) => Ok(current),
            None => {
                Ok(Arc::new(StoreSnapshot::new(None, self.journal.changed(0, sequence).await?, T::compile)))
            }
        }
    }

    async fn history(&self, name: &str, before: Option<i64>, count: i64) -> db::Result<Vec<Revision>> {
        // MySQL cannot compare its ASCII column with other text.
        if check_name(name, "name").is_err() {
            return Ok(Vec::new());
        }
        self.journal.history(name, before.unwrap_or(i64::MAX), count).await
    }

    /// The number and the text of a revision. Without a number, the last text that the name had.
    pub async fn text_of(&self, name: &str, number: Option<i64>) -> db::Result<Option<(i64, String)>> {
        let history = self.history(name, number.map(|number| number.saturating_add(1)), 2).await?;
        let mut candidates =
            history.into_iter().filter(|found| number.is_none_or(|number| number == found.number));
        Ok(candidates.find_map(|found| Some((found.number, found.text?))))
    }

    pub fn reader(&self) -> RevisionReader<'_, T> {
        RevisionReader(self)
    }

    async fn sync(&self) -> db::Result<Arc<StoreSnapshot<T>>> {
        let last = self.journal.last_sequence().await?;
        // A store that is behind the snapshot has been restored from a backup, and is read again in full.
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
        let snapshot = Arc::new(StoreSnapshot::new(known, revisions, T::compile));
        self.snapshot.store(Some(snapshot.clone()));
        snapshot
    }
}

/// Read-only access. Every call sees what other instances have saved.
pub struct RevisionReader<'a, T>(&'a RevisionStore<T>);

impl<T: StoredText> RevisionReader<'_, T> {
    /// Without the built-in ones, ordered by name.
    pub async fn all(&self) -> db::Result<Vec<Arc<T>>> {
        Ok(self.0.refresh().await?.all().cloned().collect())
    }

    pub async fn find(&self, name: &str) -> db::Result<Option<Arc<T>>> {
        Ok(T::find(&*self.0.refresh().await?, name))
    }

    /// The sequence number that this kind had at a time.
    pub async fn sequence_at(&self, time: i64) -> db::Result<i64> {
        self.0.journal.sequence_at(time).await
    }

    /// The latest revision of each deleted name.
    pub async fn deletions(&self) -> db::Result<Vec<Revision>> {
        Ok(self.0.refresh().await?.deletions().cloned().collect())
    }

    /// Newest first, starting below the revision `before`.
    pub async fn history(&self, name: &str, before: Option<i64>, count: i64) -> db::Result<Vec<Revision>> {
        self.0.history(name, before, count).await
    }
}
