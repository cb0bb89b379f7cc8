//! Reading and changing the stored forms and repository items.

use std::sync::Arc;

use super::{
    Forms,
    compile::{Capabilities, CompiledForm, check_group, compile},
    definition::{
        FormDefinition, {self},
    },
    model::{FieldKind, Form},
    repository::{ItemBody, Repository, RepositoryItem},
    session::FormVersion,
};
use crate::{
    error::{Error, ErrorCode, Result, UserError, UserResult},
    store::{Edit, Revision, RevisionStore, StoreSnapshot, check_name},
    text::{Diagnostics, excerpt},
};

pub struct StoredForm {
    pub revision: Revision,
    pub title: String,
    pub retention_days: Option<u16>,
}

#[derive(Clone, Debug)]
pub enum Change {
    Create(String),
    Update(String),
    Delete,
    Copy {
        to: String,
    },
    /// Without a number, the last text that the name had.
    Restore {
        revision: Option<i64>,
    },
}

impl StoredForm {
    pub(super) fn new(revision: &Revision, text: &str) -> Self {
        let source: FormDefinition = definition::parse(text).unwrap_or_default();
        Self {
            revision: revision.clone(),
            title: source.title,
            retention_days: source.retention_days.map(|days| days.0),
        }
    }

    pub fn text(&self) -> &str {
        self.revision.text.as_deref().unwrap_or_default()
    }
}

pub fn check_item(item: &RepositoryItem, repository: &Repository) -> Diagnostics {
    match item.parsed.as_ref().map(|parsed| &parsed.body) {
        Ok(ItemBody::Group(group)) => check_group(group, repository),
        Ok(_) => Diagnostics::default(),
        Err(error) => error.clone().into(),
    }
}

pub(super) fn missing(noun: &str, name: &str) -> UserError {
    UserError::new("NOT_FOUND", "name", format!("there is no {noun} named `{}`", excerpt(name)))
}

pub(super) fn accept(field: &str, diagnostics: &Diagnostics) -> UserResult<()> {
    if diagnostics.has_errors() { Err(UserError::from_diagnostics(field, diagnostics)) } else { Ok(()) }
}

impl Forms {
    pub async fn repository(&self) -> Result<Repository> {
        Ok(Repository::of(&*self.items.refresh().await?))
    }

    pub async fn check_form(&self, text: &str) -> Result<CompiledForm> {
        let forms = self.definitions.refresh().await?.all().map(|form| form.revision.name.clone()).collect();
        Ok(compile(
            text,
            &self.repository().await?,
            Some(&Capabilities { forms, ..self.capabilities.clone() }),
        ))
    }

    pub async fn change_form(
        &self,
        name: &str,
        change: &Change,
        expected: Option<i64>,
    ) -> Result<UserResult<Option<Arc<StoredForm>>>> {
        let repository = self.repository().await?;
        let check = |_: &StoreSnapshot<StoredForm>, edit: &Edit| match &edit.text {
            Some(text) => {
                accept("definition", &compile(text, &repository, Some(&self.capabilities)).diagnostics)
            }
            None => Ok(()),
        };
        apply(&self.definitions, "form", name, change, expected, check).await
    }

    /// A locked item is refused, unless the change is the one to its lock.
    pub(super) async fn write_item(
        &self,
        name: &str,
        change: &Change,
        expected: Option<i64>,
        respects_lock: bool,
    ) -> Result<UserResult<Option<Arc<RepositoryItem>>>> {
        let forms = self.definitions.refresh().await?;
        let check = |items: &StoreSnapshot<RepositoryItem>, edit: &Edit| {
            let before = Repository::of(items);
            self.check_users(&forms, &before, &with_edit(before.clone(), edit, respects_lock)?, None)
        };
        apply(&self.items, "repository item", name, change, expected, check).await
    }

    pub async fn change_item(
        &self,
        name: &str,
        change: &Change,
        expected: Option<i64>,
    ) -> Result<UserResult<Option<Arc<RepositoryItem>>>> {
        self.write_item(name, change, expected, true).await
    }

    /// Refuses a change to the repository that would break a form, or a group that uses the item.
    pub(super) fn check_users(
        &self,
        forms: &StoreSnapshot<StoredForm>,
        before: &Repository,
        after: &Repository,
        except: Option<&str>,
    ) -> UserResult<()> {
        let broken = |noun: &str, name: &str, check: &dyn Fn(&Repository) -> Diagnostics| {
            let error = check(after).first_error().filter(|_| !check(before).has_errors())?.clone();
            Some(UserError::new("IN_USE", "name", format!("this would break the {noun} `{name}`: {error}")))
        };
        let forms = forms.all().filter(|form| Some(form.revision.name.as_str()) != except);
        let forms = forms.filter_map(|form| {
            broken("form", &form.revision.name, &|all| compile(form.text(), all, None).diagnostics)
        });
        let groups =
            after.0.values().filter_map(|item| broken("group", &item.name, &|all| check_item(item, all)));
        let errors: Vec<_> = forms.chain(groups).collect();
        if errors.is_empty() { Ok(()) } else { Err(errors) }
    }

    /// What a new visit begins with.
    pub(super) async fn latest_version(&self, name: &str) -> Result<FormVersion> {
        let forms = self.definitions.refresh().await?;
        let items = self.items.refresh().await?;
        let form =
            forms.get(name).ok_or_else(|| Error::new(ErrorCode::NotFound, missing("form", name).message))?;
        Ok(FormVersion { revision: form.revision.number, repository: items.sequence })
    }

    /// As far as this instance has read the store.
    pub async fn is_known(&self, name: &str) -> Result<bool> {
        Ok(self.definitions.current().await?.get(name).is_some())
    }

    pub async fn check_exists(&self, name: &str) -> Result<()> {
        self.latest_version(name).await.map(drop)
    }

    pub(super) async fn form_at(&self, name: &str, version: FormVersion) -> Result<Arc<Form>> {
        let key = (name.to_owned(), version);
        if let Some(form) = self.compiled.get(&key) {
            return Ok(form);
        }
        let text = self.definitions.text_of(name, Some(version.revision)).await?;
        let (_, text) = text.map_err(|error| Error::new(ErrorCode::NotFound, error.message))?;
        let CompiledForm { form, diagnostics } =
            compile(&text, &Repository::of(&*self.items.as_of(version.repository).await?), None);
        let cause = diagnostics.first_error().map(ToString::to_string).unwrap_or_default();
        let form =
            Arc::new(form.ok_or_else(|| Error::internal(format!("the form `{name}` is broken: {cause}")))?);
        self.compiled.insert(key, form.clone());
        Ok(form)
    }
}

/// The repository after one edit, if the edit is sound by itself.
pub(super) fn with_edit(
    mut repository: Repository,
    edit: &Edit,
    respects_lock: bool,
) -> UserResult<Repository> {
    let name = &edit.name;
    if repository.0.remove(name).is_some_and(|old| old.is_locked() && respects_lock) {
        return Err(UserError::new("LOCKED", "name", format!("`{name}` is locked: unlock it first")).into());
    }
    if FieldKind::named(name).is_some() {
        return Err(UserError::new(
            "TAKEN",
            "name",
            format!("`{name}` is the name of a built-in field type"),
        )
        .into());
    }
    if let Some(text) = &edit.text {
        repository.add(RepositoryItem::new(name, text));
        accept("definition", &check_item(&RepositoryItem::new(name, text), &repository))?;
    }
    Ok(repository)
}

/// Gives what is then stored under the name that was written.
async fn apply<T>(
    store: &RevisionStore<T>,
    noun: &str,
    name: &str,
    change: &Change,
    expected_revision: Option<i64>,
    check: impl Fn(&StoreSnapshot<T>, &Edit) -> UserResult<()>,
) -> Result<UserResult<Option<Arc<T>>>> {
    let restored = match change {
        Change::Restore { revision } => store.text_of(name, *revision).await?,
        _ => Ok(Default::default()),
    };
    let decide = |snapshot: &StoreSnapshot<T>| {
        let current = || {
            snapshot.latest(name).and_then(|latest| latest.text.as_ref()).ok_or_else(|| missing(noun, name))
        };
        let edit = match change {
            Change::Create(text) => {
                snapshot.check_free(name, "name").map(|()| Edit::save(name, text, "create"))?
            }
            Change::Update(text) if current()? == text => return Ok(Vec::new()),
            Change::Update(text) => Edit::save(name, text, "update"),
            Change::Delete => current().map(|_| Edit::delete(name, "delete"))?,
            Change::Copy { to } => snapshot
                .check_free(to, "to")
                .and(current())
                .map(|text| Edit::save(to, text, format!("copy of {name}")))?,
            Change::Restore { .. } => {
                let (number, text) = check_name(name, "name").and(restored.clone())?;
                Edit::save(name, &text, format!("restore of {number}"))
            }
        };
        snapshot.check_revision(name, expected_revision)?;
        check(snapshot, &edit).map(|()| vec![edit])
    };
    let written = if let Change::Copy { to } = change { to } else { name };
    Ok(store.change(decide).await?.map(|snapshot| snapshot.get(written).cloned()))
}
