//! Validates changes to the repository before they are stored.

use super::stored::StoredForm;
use crate::{
    error::{UserError, UserErrorCode, UserResult},
    forms::definition::{
        FieldKind, ItemBody, Repository, RepositoryItem, check_expression_item, check_group, compile_form,
    },
    store::{Edit, StoreSnapshot, StoredText},
    text::{Diagnostic, Diagnostics},
};

/// Whether a locked item rejects the edit.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lock {
    Respect,
    Ignore,
}

/// A script runs on the gateway's origin, where it could take over an administrator's page.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ScriptAccess {
    ReadOnly,
    ReadWrite,
}

impl ScriptAccess {
    pub(super) fn check(self, stored: &Repository, edits: &[Edit]) -> UserResult<()> {
        if self == Self::ReadWrite {
            return Ok(());
        }
        let touches_script = |Edit { name, text, .. }: &&Edit| {
            stored.0.get(name).is_some_and(|old| old.is_script())
                || text.as_ref().is_some_and(|text| RepositoryItem::new(name, text).is_script())
        };
        match edits.iter().find(touches_script) {
            None => Ok(()),
            Some(Edit { name, .. }) => {
                let message = format!("`{name}` is a script, and only an admin token may write one");
                Err(UserError::new(UserErrorCode::Forbidden, "name", message).into())
            }
        }
    }
}

pub fn check_item(item: &RepositoryItem, repository: &Repository) -> Diagnostics {
    match item.parsed.as_ref().map(|parsed| &parsed.body) {
        Ok(ItemBody::Group(group)) => check_group(group, repository),
        Ok(ItemBody::Expression { code, .. }) if !is_callable(&item.name) => {
            let rule = "an expression is called by its name, so that has only a-z, A-Z, 0-9 and `_`, and starts with a letter";
            Diagnostic::error(code.position, rule).into()
        }
        Ok(ItemBody::Expression { code, parameters }) => check_expression_item(code, parameters, repository),
        Ok(_) => Diagnostics::default(),
        Err(error) => error.clone().into(),
    }
}

/// An unsaved item has an empty name.
fn is_callable(name: &str) -> bool {
    !name.starts_with(|c: char| c.is_ascii_digit())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

pub fn require_no_errors(field: &str, diagnostics: &Diagnostics) -> UserResult<()> {
    if diagnostics.has_errors() { Err(UserError::from_diagnostics(field, diagnostics)) } else { Ok(()) }
}

/// Returns the repository after one edit, if the edit is valid by itself.
pub fn with_edit(mut repository: Repository, edit: &Edit, lock: Lock) -> UserResult<Repository> {
    let name = &edit.name;
    if repository.0.remove(name).is_some_and(|old| old.is_locked() && lock == Lock::Respect) {
        return Err(UserError::new(
            UserErrorCode::Locked,
            "name",
            format!("`{name}` is locked: unlock it first"),
        )
        .into());
    }
    if FieldKind::named(name).is_some_and(|kind| !kind.can_be_replaced()) {
        return Err(UserError::new(
            UserErrorCode::Taken,
            "name",
            format!("`{name}` is the name of a built-in field type"),
        )
        .into());
    }
    if let Some(text) = &edit.text {
        repository.add(RepositoryItem::new(name, text));
        require_no_errors("definition", &check_item(&RepositoryItem::new(name, text), &repository))?;
    }
    Ok(repository)
}

/// Rejects a change to the repository that would break a form, or another item that uses the item.
pub fn check_dependents(
    forms: &StoreSnapshot<StoredForm>,
    before: &Repository,
    after: &Repository,
    is_replaced: impl Fn(&str) -> bool,
) -> UserResult<()> {
    let broken = |noun: &str, name: &str, check: &dyn Fn(&Repository) -> Diagnostics| {
        let error = check(after).first_error().filter(|_| !check(before).has_errors())?.clone();
        Some(UserError::new(
            UserErrorCode::InUse,
            "name",
            format!("this would break the {noun} `{name}`: {error}"),
        ))
    };
    let forms = forms.all().filter(|form| !is_replaced(&form.revision.name));
    let forms = forms.filter_map(|form| {
        broken("form", &form.revision.name, &|all| compile_form(form.text(), all, None).diagnostics)
    });
    let groups = after.0.values().filter_map(|item| {
        broken(item.parsed.as_ref().map_or("item", |it| it.kind.noun()), &item.name, &|all| {
            check_item(item, all)
        })
    });
    let errors: Vec<_> = forms.chain(groups).collect();
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}
