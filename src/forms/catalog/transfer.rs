//! Exports and imports a form, or a part of one, as a bundle.

use super::{
    bundle::Bundle,
    parts::{PartBundle, PartKind},
    service::{Catalog, Changed},
    stored::StoredForm,
    validation::{ScriptAccess, check_dependents, require_no_errors},
};
use crate::{
    error::Result,
    forms::definition::{Repository, RepositoryItem, compile_form},
    store::{Change, StoreSnapshot, StoredText},
};

impl Catalog {
    pub async fn export(&self, form: &StoredForm) -> Result<String> {
        Ok(Bundle::of(form, &self.repository().await?).to_json())
    }

    pub async fn export_part(&self, form: &StoredForm, kind: PartKind, id: &str) -> Result<Option<String>> {
        Ok(PartBundle::of(&Bundle::of(form, &self.repository().await?), kind, id).map(|part| part.to_json()))
    }

    /// With `may_replace`, it overwrites repository items.
    pub async fn import_part(
        &self,
        json: &str,
        name: &str,
        page: &str,
        new_id: Option<&str>,
        may_replace: bool,
        scripts: ScriptAccess,
    ) -> Changed<StoredForm> {
        let Some(form) = self.forms().find(name).await? else {
            return Ok(Err(StoredForm::not_found(name).into()));
        };
        match PartBundle::parse(json).and_then(|part| part.insert(name, form.text(), page, new_id)) {
            Ok(bundle) => {
                self.store_bundle(&bundle, name, Some(form.revision.number), may_replace, scripts).await
            }
            Err(error) => Ok(Err(error.into())),
        }
    }

    /// Without `may_replace`, nothing is overwritten.
    pub async fn import(
        &self,
        json: &str,
        name: Option<&str>,
        may_replace: bool,
        scripts: ScriptAccess,
    ) -> Changed<StoredForm> {
        let bundle = match Bundle::parse(json) {
            Ok(bundle) => bundle,
            Err(error) => return Ok(Err(error.into())),
        };
        let name = name.unwrap_or(&bundle.name);
        let replaced =
            self.forms().find(name).await?.filter(|_| may_replace).map(|form| form.revision.number);
        self.store_bundle(&bundle, name, replaced, may_replace, scripts).await
    }

    /// Everything is checked before anything is stored. `replaced` is the revision that it is to follow.
    async fn store_bundle(
        &self,
        bundle: &Bundle,
        name: &str,
        replaced: Option<i64>,
        may_replace: bool,
        scripts: ScriptAccess,
    ) -> Changed<StoredForm> {
        let forms = self.forms.refresh().await?;
        let is_replacing = replaced.is_some();
        let decide = |items: &StoreSnapshot<RepositoryItem>| {
            if !is_replacing {
                forms.check_free(name, "name")?;
            }
            let before = Repository::of(items);
            let (edits, after) = bundle.merge_into(&before, may_replace)?;
            scripts.check(&before, &edits)?;
            check_dependents(&forms, &before, &after, |form| form == name)?;
            require_no_errors(
                "bundle",
                &compile_form(&bundle.definition, &after, Some(&self.capabilities)).diagnostics,
            )?;
            Ok(edits)
        };
        if let Err(errors) = self.items.write(decide).await? {
            return Ok(Err(errors));
        }
        let text = bundle.definition.clone();
        let change = if is_replacing { Change::Update(Some(text)) } else { Change::Create(text) };
        self.change_form(name, &change, replaced).await
    }
}
