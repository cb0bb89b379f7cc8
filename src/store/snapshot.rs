//! All texts of one kind at one moment, compiled.

use std::{collections::BTreeMap, sync::Arc};

use super::{journal::Revision, name::check_name};
use crate::error::{UserError, UserErrorCode};

pub struct StoreSnapshot<T> {
    pub sequence: i64,
    /// The newest revision of each name, with what it compiles to unless it is a deletion.
    entries: BTreeMap<String, (Arc<Revision>, Option<Arc<T>>)>,
}

impl<T> StoreSnapshot<T> {
    /// `base` with these newer revisions applied.
    pub(super) fn new(
        base: Option<&Self>,
        revisions: Vec<Revision>,
        compile: fn(&Revision, &str) -> T,
    ) -> Self {
        let mut sequence = base.map_or(0, |base| base.sequence);
        let mut entries = base.map(|base| base.entries.clone()).unwrap_or_default();
        for revision in revisions {
            sequence = sequence.max(revision.sequence);
            let compiled = revision.text.as_deref().map(|text| Arc::new(compile(&revision, text)));
            entries.insert(revision.name.clone(), (Arc::new(revision), compiled));
        }
        Self { sequence, entries }
    }

    pub fn get(&self, name: &str) -> Option<&Arc<T>> {
        self.entries.get(name)?.1.as_ref()
    }

    /// In the order of their names.
    pub fn all(&self) -> impl Iterator<Item = &Arc<T>> {
        self.entries.values().filter_map(|(_, compiled)| compiled.as_ref())
    }

    /// Also for a deleted name.
    pub fn latest(&self, name: &str) -> Option<&Revision> {
        self.entries.get(name).map(|(revision, _)| &**revision)
    }

    pub fn deletions(&self) -> impl Iterator<Item = &Revision> {
        self.entries.values().map(|(revision, _)| &**revision).filter(|revision| revision.text.is_none())
    }

    pub fn check_free(&self, name: &str, field: &str) -> Result<(), UserError> {
        check_name(name, field)?;
        self.get(name).map_or(Ok(()), |_| {
            Err(UserError::new(UserErrorCode::Taken, field, format!("the name `{name}` is taken")))
        })
    }

    /// Prevents a lost update. A name that is not stored is at revision 0.
    pub fn check_revision(&self, name: &str, expected: Option<i64>) -> Result<(), UserError> {
        let current =
            self.latest(name).filter(|latest| latest.text.is_some()).map_or(0, |latest| latest.number);
        match expected {
            Some(expected) if expected != current => {
                let message = format!(
                    "`{name}` has been saved in the meantime: it is at revision {current}, not {expected}"
                );
                Err(UserError::new(UserErrorCode::Stale, "expectedRevision", message))
            }
            _ => Ok(()),
        }
    }
}
