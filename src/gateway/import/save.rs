//! Stores imported profiles.

use parking_lot::Mutex;

use crate::{
    db::Table,
    error::{Result, UserError},
    gateway::profiles::StoredProfile,
    store::{Edit, RevisionStore, StoreSnapshot, check_name},
};

#[derive(Clone, Debug)]
pub enum ImportStatus {
    Created,
    Updated,
    Unchanged,
    /// Someone has edited or deleted it since it was imported.
    Kept,
    Rejected(Vec<UserError>),
}

pub struct Imported {
    pub profile: StoredProfile,
    pub status: ImportStatus,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ImportSource {
    /// Never overwrites edits. Valid profiles are stored even if others are rejected.
    Template,
    /// Overwrites the stored profiles, all or none.
    File,
}

impl ImportSource {
    /// As the revisions record it.
    pub fn origin(self) -> &'static str {
        match self {
            Self::Template => "import",
            Self::File => "file",
        }
    }
}

pub async fn import_files(
    store: &RevisionStore<StoredProfile>,
    profiles: Vec<StoredProfile>,
    pages: Option<&Table>,
    is_dry_run: bool,
) -> Result<Vec<Imported>> {
    import(store, profiles, ImportSource::File, pages, is_dry_run).await
}

pub async fn import(
    store: &RevisionStore<StoredProfile>,
    profiles: Vec<StoredProfile>,
    source: ImportSource,
    pages: Option<&Table>,
    is_dry_run: bool,
) -> Result<Vec<Imported>> {
    let origin = source.origin();
    let decided = Mutex::new(Vec::new());
    let decide = |snapshot: &StoreSnapshot<StoredProfile>| {
        let mut statuses: Vec<_> = profiles
            .iter()
            .map(|profile| match snapshot.latest(&profile.name) {
                Some(latest) if latest.text.as_ref() == Some(&profile.text) => ImportStatus::Unchanged,
                Some(latest) if source == ImportSource::Template && latest.origin != origin => {
                    ImportStatus::Kept
                }
                Some(latest) if latest.text.is_some() => ImportStatus::Updated,
                _ => ImportStatus::Created,
            })
            .collect();
        let is_new = |status: &ImportStatus| matches!(status, ImportStatus::Created | ImportStatus::Updated);
        let new: Vec<_> =
            profiles.iter().zip(&statuses).filter(|(_, status)| is_new(status)).map(|(new, _)| new).collect();
        let staying = snapshot
            .all()
            .map(|stored| &**stored)
            .filter(|stored| new.iter().all(|new| new.name != stored.name));
        let mut others: Vec<_> = staying.collect();
        let mut edits = Vec::new();
        for (profile, status) in profiles.iter().zip(&mut statuses).filter(|(_, status)| is_new(status)) {
            match check_name(&profile.name, "name")
                .map_err(Vec::from)
                .and_then(|()| profile.check(pages, others.iter().copied()))
            {
                Ok(()) => {
                    others.push(profile);
                    edits.push(Edit::save(&profile.name, &profile.text, origin));
                }
                Err(errors) => *status = ImportStatus::Rejected(errors),
            }
        }
        let is_held_back = source == ImportSource::File && edits.len() < new.len();
        if is_held_back {
            let skipped = UserError::invalid("name", "not stored, since another file was refused");
            for status in statuses.iter_mut().filter(|status| is_new(status)) {
                *status = ImportStatus::Rejected(vec![skipped.clone()]);
            }
        }
        *decided.lock() = statuses;
        Ok(if is_dry_run || is_held_back { Vec::new() } else { edits })
    };
    drop(store.write(decide).await?);
    Ok(profiles
        .into_iter()
        .zip(decided.into_inner())
        .map(|(profile, status)| Imported { profile, status })
        .collect())
}
