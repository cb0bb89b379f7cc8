//! Reading and changing the stored forms and repository items.

use std::sync::Arc;

use moka::sync::Cache;

use super::{
    editing::{with_column_count, with_field_property, with_lock},
    stored::StoredForm,
    validation::{Lock, ScriptAccess, check_dependents, require_no_errors, with_edit},
};
use crate::{
    error::{Error, ErrorCode, Result, UserError, UserResult},
    forms::{
        definition::{
            Capabilities, CompiledForm, Form, FormVersion, OptionLists, Repository, RepositoryItem,
            compile_form, compile_variant,
        },
        locale::FormLanguage,
        values::hash,
    },
    store::{
        Change, Edit, RevisionReader, RevisionStore, Store, StoreSnapshot, StoredText, no_such_revision,
    },
};

const MAX_COMPILED: u64 = 256;

/// The form or item after the change, or why the change was rejected.
pub type Changed<T> = Result<UserResult<Option<Arc<T>>>>;

/// The language, and a hash of the option lists.
type Variant = (Option<FormLanguage>, String);

pub struct Catalog {
    pub(super) forms: RevisionStore<StoredForm>,
    pub(super) items: RevisionStore<RepositoryItem>,
    pub(super) capabilities: Capabilities,
    compiled: Cache<(String, FormVersion, Variant), Arc<Form>>,
}

impl Catalog {
    pub fn new(store: Store, capabilities: Capabilities) -> Self {
        Self {
            forms: RevisionStore::new(store.clone()),
            items: RevisionStore::new(store),
            capabilities,
            compiled: Cache::new(MAX_COMPILED),
        }
    }

    pub fn forms(&self) -> RevisionReader<'_, StoredForm> {
        self.forms.reader()
    }

    pub fn items(&self) -> RevisionReader<'_, RepositoryItem> {
        self.items.reader()
    }

    /// Saving the same text again makes no edit, and so succeeds at any revision.
    pub async fn change_form(
        &self,
        name: &str,
        change: &Change,
        expected_revision: Option<i64>,
    ) -> Changed<StoredForm> {
        let repository = self.repository().await?;
        let validate = |forms: &StoreSnapshot<StoredForm>, edits: &[Edit]| {
            for edit in edits {
                forms.check_revision(name, expected_revision)?;
                if let Some(text) = &edit.text {
                    require_no_errors(
                        "definition",
                        &compile_form(text, &repository, Some(&self.capabilities)).diagnostics,
                    )?;
                }
            }
            Ok(())
        };
        Ok(self.forms.apply(name, change, validate).await?)
    }

    pub async fn change_item(
        &self,
        name: &str,
        change: &Change,
        expected_revision: Option<i64>,
        scripts: ScriptAccess,
    ) -> Changed<RepositoryItem> {
        self.write_item(name, change, expected_revision, Lock::Respect, scripts).await
    }

    pub async fn set_field_property(
        &self,
        name: &str,
        page: &str,
        property: &str,
        value: &str,
        expected_revision: Option<i64>,
    ) -> Changed<StoredForm> {
        self.edit_form(name, expected_revision, |text| with_field_property(text, page, property, value)).await
    }

    pub async fn set_column_count(
        &self,
        name: &str,
        page: &str,
        count: usize,
        expected_revision: Option<i64>,
    ) -> Changed<StoredForm> {
        self.edit_form(name, expected_revision, |text| with_column_count(text, page, count)).await
    }

    async fn edit_form(
        &self,
        name: &str,
        expected_revision: Option<i64>,
        edit: impl FnOnce(&str) -> std::result::Result<String, UserError>,
    ) -> Changed<StoredForm> {
        let Some(form) = self.forms().find(name).await? else {
            return Ok(Err(StoredForm::not_found(name).into()));
        };
        let expected_revision = expected_revision.or(Some(form.revision.number));
        match edit(form.text()) {
            Ok(text) => self.change_form(name, &Change::Update(Some(text)), expected_revision).await,
            Err(error) => Ok(Err(error.into())),
        }
    }

    pub async fn lock_item(
        &self,
        name: &str,
        is_locked: bool,
        scripts: ScriptAccess,
    ) -> Changed<RepositoryItem> {
        let Some(item) = self.items().find(name).await? else {
            return Ok(Err(RepositoryItem::not_found(name).into()));
        };
        let revision = item.revision.as_ref().map(|revision| revision.number);
        match with_lock(&item.text, is_locked) {
            Ok(text) => {
                self.write_item(name, &Change::Update(Some(text)), revision, Lock::Ignore, scripts).await
            }
            Err(error) => Ok(Err(error.into())),
        }
    }

    async fn write_item(
        &self,
        name: &str,
        change: &Change,
        expected_revision: Option<i64>,
        lock: Lock,
        scripts: ScriptAccess,
    ) -> Changed<RepositoryItem> {
        let forms = self.forms.refresh().await?;
        let validate = |items: &StoreSnapshot<RepositoryItem>, edits: &[Edit]| {
            let before = Repository::of(items);
            scripts.check(&before, edits)?;
            for edit in edits {
                items.check_revision(name, expected_revision)?;
                check_dependents(&forms, &before, &with_edit(before.clone(), edit, lock)?, |_| false)?;
            }
            Ok(())
        };
        Ok(self.items.apply(name, change, validate).await?)
    }

    /// Also true for a deleted form.
    pub async fn has_ever_existed(&self, name: &str) -> Result<bool> {
        Ok(self.forms.refresh().await?.latest(name).is_some())
    }

    /// The forms that set `retentionDays`, with its value. A deleted form keeps its last value.
    pub async fn retention_days(&self) -> Result<Vec<(String, u16)>> {
        let snapshot = self.forms.refresh().await?;
        let mut forms: Vec<_> = snapshot.all().cloned().collect();
        for deleted in snapshot.deletions() {
            let (_, text) = self.forms.text_of(&deleted.name, None).await?.unwrap_or_default();
            forms.push(StoredForm::compile(deleted, &text).into());
        }
        Ok(forms.iter().filter_map(|form| Some((form.revision.name.clone(), form.retention_days?))).collect())
    }

    /// The latest version of a form that is already compiled, if possible in this language. It does no I/O.
    pub fn cached_form(&self, name: &str, language: Option<FormLanguage>) -> Option<Arc<Form>> {
        let versions = self.compiled.iter().filter(|(key, _)| key.0 == name);
        let rank = |(_, version, variant): &(_, FormVersion, Variant)| {
            (variant.0 == language, variant.0.is_none(), version.revision)
        };
        versions.max_by_key(|(key, _)| rank(key)).map(|(_, form)| form)
    }

    pub fn capabilities(&self) -> &Capabilities {
        &self.capabilities
    }

    pub async fn repository(&self) -> Result<Repository> {
        Ok(Repository::of(&*self.items.refresh().await?))
    }

    pub async fn check_form(&self, text: &str) -> Result<CompiledForm> {
        let forms = self.forms.refresh().await?.all().map(|form| form.revision.name.clone()).collect();
        Ok(compile_form(
            text,
            &self.repository().await?,
            Some(&Capabilities { forms, ..self.capabilities.clone() }),
        ))
    }

    /// The version that a new session starts with.
    pub async fn latest_version(&self, name: &str) -> Result<FormVersion> {
        let forms = self.forms.refresh().await?;
        let items = self.items.refresh().await?;
        let form = forms
            .get(name)
            .ok_or_else(|| Error::new(ErrorCode::NotFound, StoredForm::not_found(name).message))?;
        Ok(FormVersion { revision: form.revision.number, repository: items.sequence })
    }

    /// Based on what this instance has already read from the store.
    pub async fn is_known(&self, name: &str) -> Result<bool> {
        Ok(self.forms.current().await?.get(name).is_some())
    }

    pub async fn check_exists(&self, name: &str) -> Result<()> {
        self.latest_version(name).await.map(drop)
    }

    pub async fn latest(&self, name: &str) -> Result<Arc<Form>> {
        self.form_at(name, self.latest_version(name).await?).await
    }

    /// In its own language, and without the options that a database gives.
    pub async fn form_at(&self, name: &str, version: FormVersion) -> Result<Arc<Form>> {
        self.variant(name, version, None, &OptionLists::new()).await
    }

    pub async fn variant(
        &self,
        name: &str,
        version: FormVersion,
        language: Option<FormLanguage>,
        lists: &OptionLists,
    ) -> Result<Arc<Form>> {
        let key = (name.to_owned(), version, (language, hash(&format!("{lists:?}"))));
        if let Some(form) = self.compiled.get(&key) {
            return Ok(form);
        }
        let text = self.forms.text_of(name, Some(version.revision)).await?;
        let missing = || Error::new(ErrorCode::NotFound, no_such_revision(name).message);
        let (_, text) = text.ok_or_else(missing)?;
        let repository = Repository::of(&*self.items.as_of(version.repository).await?);
        let broken = |cause| Error::internal(format!("the form `{name}` is broken: {cause}"));
        let form = Arc::new(compile_variant(&text, &repository, language, lists).map_err(broken)?);
        self.compiled.insert(key, form.clone());
        Ok(form)
    }
}
