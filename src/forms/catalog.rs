//! Reading and changing the stored forms and repository items.

use std::sync::Arc;

use super::{
    Forms,
    compile::{Compiled, Facilities, check_group, compile},
    definition,
    model::{FieldKind, Form},
    repository::{Body, Item, Repository},
    visit::Version,
};
use crate::{
    failure::{Code, Failure, Refusal, Result, Verdict},
    store::{Contents, Edit, Revision, Shelf, check_name},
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
        let source: definition::Form = definition::parse(text).unwrap_or_default();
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

pub fn check_item(item: &Item, repository: &Repository) -> Diagnostics {
    match item.parsed.as_ref().map(|parsed| &parsed.body) {
        Ok(Body::Group(group)) => check_group(group, repository),
        Ok(_) => Diagnostics::default(),
        Err(mistake) => mistake.clone().into(),
    }
}

pub(super) fn missing(noun: &str, name: &str) -> Refusal {
    Refusal::new("NOT_FOUND", "name", format!("there is no {noun} named `{}`", excerpt(name)))
}

pub(super) fn accept(field: &str, diagnostics: &Diagnostics) -> Verdict<()> {
    if diagnostics.has_errors() { Err(Refusal::of_text(field, diagnostics)) } else { Ok(()) }
}

impl Forms {
    pub async fn repository(&self) -> Result<Repository> {
        Ok(Repository::of(&*self.items.refresh().await?))
    }

    pub async fn check_form(&self, text: &str) -> Result<Compiled> {
        let forms = self.definitions.refresh().await?.all().map(|form| form.revision.name.clone()).collect();
        Ok(compile(text, &self.repository().await?, Some(&Facilities { forms, ..self.facilities.clone() })))
    }

    pub async fn change_form(
        &self,
        name: &str,
        change: &Change,
        expected: Option<i64>,
    ) -> Result<Verdict<Option<Arc<StoredForm>>>> {
        let repository = self.repository().await?;
        let check = |_: &Contents<StoredForm>, edit: &Edit| match &edit.text {
            Some(text) => {
                accept("definition", &compile(text, &repository, Some(&self.facilities)).diagnostics)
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
    ) -> Result<Verdict<Option<Arc<Item>>>> {
        let forms = self.definitions.refresh().await?;
        let check = |items: &Contents<Item>, edit: &Edit| {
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
    ) -> Result<Verdict<Option<Arc<Item>>>> {
        self.write_item(name, change, expected, true).await
    }

    /// Refuses a change to the repository that would break a form, or a group that uses the item.
    pub(super) fn check_users(
        &self,
        forms: &Contents<StoredForm>,
        before: &Repository,
        after: &Repository,
        except: Option<&str>,
    ) -> Verdict<()> {
        let broken = |noun: &str, name: &str, check: &dyn Fn(&Repository) -> Diagnostics| {
            let mistake = check(after).first_error().filter(|_| !check(before).has_errors())?.clone();
            Some(Refusal::new("IN_USE", "name", format!("this would break the {noun} `{name}`: {mistake}")))
        };
        let forms = forms.all().filter(|form| Some(form.revision.name.as_str()) != except);
        let forms = forms.filter_map(|form| {
            broken("form", &form.revision.name, &|all| compile(form.text(), all, None).diagnostics)
        });
        let groups =
            after.0.values().filter_map(|item| broken("group", &item.name, &|all| check_item(item, all)));
        let refusals: Vec<_> = forms.chain(groups).collect();
        if refusals.is_empty() { Ok(()) } else { Err(refusals) }
    }

    /// What a new visit begins with.
    pub(super) async fn newest_version(&self, name: &str) -> Result<Version> {
        let (forms, items) = (self.definitions.refresh().await?, self.items.refresh().await?);
        let form =
            forms.get(name).ok_or_else(|| Failure::new(Code::NotFound, missing("form", name).message))?;
        Ok(Version { revision: form.revision.number, repository: items.sequence })
    }

    /// As far as this instance has read the store.
    pub async fn is_known(&self, name: &str) -> Result<bool> {
        Ok(self.definitions.current().await?.get(name).is_some())
    }

    pub async fn check_exists(&self, name: &str) -> Result<()> {
        self.newest_version(name).await.map(drop)
    }

    pub(super) async fn form_at(&self, name: &str, version: Version) -> Result<Arc<Form>> {
        let key = (name.to_owned(), version);
        if let Some(form) = self.compiled.get(&key) {
            return Ok(form);
        }
        let text = self.definitions.text_of(name, Some(version.revision)).await?;
        let (_, text) = text.map_err(|refusal| Failure::new(Code::NotFound, refusal.message))?;
        let Compiled { form, diagnostics } =
            compile(&text, &Repository::of(&*self.items.as_of(version.repository).await?), None);
        let cause = diagnostics.first_error().map(ToString::to_string).unwrap_or_default();
        let form =
            Arc::new(form.ok_or_else(|| Failure::internal(format!("the form `{name}` is broken: {cause}")))?);
        self.compiled.insert(key, form.clone());
        Ok(form)
    }
}

/// The repository after one edit, if the edit is sound by itself.
pub(super) fn with_edit(mut repository: Repository, edit: &Edit, respects_lock: bool) -> Verdict<Repository> {
    let name = &edit.name;
    if repository.0.remove(name).is_some_and(|old| old.is_locked() && respects_lock) {
        return Err(Refusal::new("LOCKED", "name", format!("`{name}` is locked: unlock it first")).into());
    }
    if FieldKind::named(name).is_some() {
        return Err(
            Refusal::new("TAKEN", "name", format!("`{name}` is the name of a built-in field type")).into()
        );
    }
    if let Some(text) = &edit.text {
        repository.add(Item::new(name, text));
        accept("definition", &check_item(&Item::new(name, text), &repository))?;
    }
    Ok(repository)
}

/// Gives what is then stored under the name that was written.
async fn apply<T>(
    shelf: &Shelf<T>,
    noun: &str,
    name: &str,
    change: &Change,
    expected_revision: Option<i64>,
    check: impl Fn(&Contents<T>, &Edit) -> Verdict<()>,
) -> Result<Verdict<Option<Arc<T>>>> {
    let restored = match change {
        Change::Restore { revision } => shelf.text_of(name, *revision).await?,
        _ => Ok(Default::default()),
    };
    let decide = |contents: &Contents<T>| {
        let current = || {
            contents.newest(name).and_then(|newest| newest.text.as_ref()).ok_or_else(|| missing(noun, name))
        };
        let edit = match change {
            Change::Create(text) => {
                contents.check_free(name, "name").map(|()| Edit::save(name, text, "create"))?
            }
            Change::Update(text) if current()? == text => return Ok(Vec::new()),
            Change::Update(text) => Edit::save(name, text, "update"),
            Change::Delete => current().map(|_| Edit::delete(name, "delete"))?,
            Change::Copy { to } => contents
                .check_free(to, "to")
                .and(current())
                .map(|text| Edit::save(to, text, format!("copy of {name}")))?,
            Change::Restore { .. } => {
                let (number, text) = check_name(name, "name").and(restored.clone())?;
                Edit::save(name, &text, format!("restore of {number}"))
            }
        };
        contents.check_revision(name, expected_revision)?;
        check(contents, &edit).map(|()| vec![edit])
    };
    let written = if let Change::Copy { to } = change { to } else { name };
    Ok(shelf.change(decide).await?.map(|contents| contents.get(written).cloned()))
}
