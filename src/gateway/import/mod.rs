//! Brings profiles in from outside: from TYPO3's `sys_template`, or from files.

mod extract;
mod templates;

use parking_lot::Mutex;

use super::Named;
use crate::{
    db::Table,
    failure::{Refusal, Result},
    store::{Contents, Edit, Shelf, check_name},
};

#[derive(Clone, Debug)]
pub enum Outcome {
    Created,
    Updated,
    Unchanged,
    /// Someone has edited or deleted it since it was imported.
    Kept,
    Refused(Vec<Refusal>),
}

pub struct Imported {
    pub profile: Named,
    pub outcome: Outcome,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    /// Gives way to edits, and is stored as far as it can be.
    Template,
    /// Replaces what is there, all or none.
    File,
}

pub async fn import_files(
    shelf: &Shelf<Named>,
    profiles: Vec<Named>,
    pages: Option<&Table>,
    is_dry_run: bool,
) -> Result<Vec<Imported>> {
    import(shelf, profiles, Source::File, pages, is_dry_run).await
}

async fn import(
    shelf: &Shelf<Named>,
    profiles: Vec<Named>,
    source: Source,
    pages: Option<&Table>,
    is_dry_run: bool,
) -> Result<Vec<Imported>> {
    let (origin, decided) =
        (if source == Source::Template { "import" } else { "file" }, Mutex::new(Vec::new()));
    let decide = |contents: &Contents<Named>| {
        let mut outcomes: Vec<_> = profiles
            .iter()
            .map(|profile| match contents.newest(&profile.name) {
                Some(newest) if newest.text.as_ref() == Some(&profile.text) => Outcome::Unchanged,
                Some(newest) if source == Source::Template && newest.origin != origin => Outcome::Kept,
                Some(newest) if newest.text.is_some() => Outcome::Updated,
                _ => Outcome::Created,
            })
            .collect();
        let is_new = |outcome: &Outcome| matches!(outcome, Outcome::Created | Outcome::Updated);
        let new: Vec<_> = profiles
            .iter()
            .zip(&outcomes)
            .filter(|(_, outcome)| is_new(outcome))
            .map(|(new, _)| new)
            .collect();
        let staying = contents
            .all()
            .map(|stored| &**stored)
            .filter(|stored| new.iter().all(|new| new.name != stored.name));
        let (mut others, mut edits): (Vec<_>, _) = (staying.collect(), Vec::new());
        for (profile, outcome) in profiles.iter().zip(&mut outcomes).filter(|(_, outcome)| is_new(outcome)) {
            match check_name(&profile.name, "name")
                .map_err(Vec::from)
                .and_then(|()| profile.check(pages, others.iter().copied()))
            {
                Ok(()) => {
                    others.push(profile);
                    edits.push(Edit::save(&profile.name, &profile.text, origin));
                }
                Err(refusals) => *outcome = Outcome::Refused(refusals),
            }
        }
        let is_held_back = source == Source::File && edits.len() < new.len();
        if is_held_back {
            let along = Refusal::new("INVALID", "name", "not stored, since another file was refused");
            outcomes
                .iter_mut()
                .filter(|outcome| is_new(outcome))
                .for_each(|outcome| *outcome = Outcome::Refused(vec![along.clone()]));
        }
        *decided.lock() = outcomes;
        Ok(if is_dry_run || is_held_back { Vec::new() } else { edits })
    };
    drop(shelf.change(decide).await?);
    Ok(profiles
        .into_iter()
        .zip(decided.into_inner())
        .map(|(profile, outcome)| Imported { profile, outcome })
        .collect())
}
