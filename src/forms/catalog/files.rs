//! Imports forms and repository items from files, all or none.

use std::collections::BTreeMap;

use super::{
    stored::StoredForm,
    validation::{Lock, check_dependents, require_no_errors, with_edit},
};
use crate::{
    error::{Result, UserError, UserResult},
    forms::definition::{Repository, RepositoryItem, compile_form},
    store::{Edit, RevisionStore, Store, StoreSnapshot, StoredText, check_name},
};

/// Texts by name.
pub struct FileImport {
    pub forms: BTreeMap<String, String>,
    pub items: BTreeMap<String, String>,
}

pub struct ImportOutcome {
    pub is_form: bool,
    pub name: String,
    /// `None` if it is unchanged, and otherwise whether it is new.
    pub is_new: Option<bool>,
    pub errors: Vec<UserError>,
}

impl FileImport {
    /// Stores nothing if one outcome has an error. The outer errors are about other stored forms.
    pub async fn run(&self, store: Store, is_dry_run: bool) -> Result<UserResult<Vec<ImportOutcome>>> {
        let (forms, items) =
            (RevisionStore::<StoredForm>::new(store.clone()), RevisionStore::<RepositoryItem>::new(store));
        let (old_forms, old_items) = (forms.refresh().await?, items.refresh().await?);
        let before = Repository::of(&old_items);
        let mut after = before.clone();
        self.items.iter().for_each(|(name, text)| after.add(RepositoryItem::new(name, text)));
        // The file is the truth, so it also replaces a locked item.
        let check_item = |edit: &Edit| with_edit(after.clone(), edit, Lock::Ignore).map(drop);
        let check_form = |edit: &Edit| {
            require_no_errors(
                "definition",
                &compile_form(edit.text.as_deref().unwrap_or_default(), &after, None).diagnostics,
            )
        };
        let mut all = outcomes(&self.items, &old_items, false, check_item);
        all.extend(outcomes(&self.forms, &old_forms, true, check_form));
        if all.iter().any(|outcome| !outcome.errors.is_empty()) {
            return Ok(Ok(all));
        }
        let mut result = check_dependents(&old_forms, &before, &after, |name| self.forms.contains_key(name));
        if result.is_ok() && !is_dry_run {
            result = items.write(|now| Ok(edits(&self.items, now))).await?.map(drop);
        }
        if result.is_ok() && !is_dry_run {
            result = forms.write(|now| Ok(edits(&self.forms, now))).await?.map(drop);
        }
        Ok(result.map(|()| all))
    }
}

fn edits<T: StoredText>(texts: &BTreeMap<String, String>, stored: &StoreSnapshot<T>) -> Vec<Edit> {
    let changed = texts.iter().filter(|(name, text)| stored.get(name).is_none_or(|old| old.text() != *text));
    changed.map(|(name, text)| Edit::save(name, text, "file")).collect()
}

fn outcomes<T: StoredText>(
    texts: &BTreeMap<String, String>,
    stored: &StoreSnapshot<T>,
    is_form: bool,
    check: impl Fn(&Edit) -> UserResult<()>,
) -> Vec<ImportOutcome> {
    let outcome = |(name, text): (&String, &String)| {
        let checked =
            check_name(name, "name").map_err(Vec::from).and_then(|()| check(&Edit::save(name, text, "file")));
        let is_new = stored.get(name).map_or(Some(true), |old| (old.text() != text).then_some(false));
        ImportOutcome { is_form, name: name.clone(), is_new, errors: checked.err().unwrap_or_default() }
    };
    texts.iter().map(outcome).collect()
}
