//! A form with the repository items that it uses, as one JSON text.

use std::{collections::BTreeMap, sync::Arc};

use serde::{Deserialize, Serialize};

use super::{
    Forms,
    catalog::{Change, StoredForm, accept, with_edit},
    compile::compile,
    repository::{Repository, RepositoryItem},
};
use crate::{
    error::{Result, UserError, UserResult},
    store::{Edit, StoreSnapshot, check_name},
};

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Bundle {
    t3gate_form: u32,
    name: String,
    definition: String,
    repository: BTreeMap<String, String>,
}

impl Forms {
    pub async fn export(&self, form: &StoredForm) -> Result<String> {
        let repository = self.repository().await?;
        let uses = compile(form.text(), &repository, None).form.map(|form| form.uses).unwrap_or_default();
        let items = uses.iter().filter_map(|name| Some((name.clone(), repository.0.get(name)?.text.clone())));
        let name = form.revision.name.clone();
        let definition = form.text().to_owned();
        Ok(format!(
            "{:#}\n",
            serde_json::json!(Bundle { t3gate_form: FORMAT, name, definition, repository: items.collect() })
        ))
    }

    /// Everything is checked before anything is stored. Without `may_replace`, nothing is overwritten.
    pub async fn import(
        &self,
        json: &str,
        name: Option<&str>,
        may_replace: bool,
    ) -> Result<UserResult<Option<Arc<StoredForm>>>> {
        let invalid = |message: String| Ok(Err(UserError::new("INVALID", "bundle", message).into()));
        let bundle: Bundle = match serde_json::from_str(json.trim_start_matches('\u{FEFF}')) {
            Ok(bundle) => bundle,
            Err(error) => return invalid(format!("this is not an exported form: {error}")),
        };
        if bundle.t3gate_form > FORMAT {
            return invalid("a newer t3gate exported this form; upgrade t3gate".into());
        }
        let name = name.unwrap_or(&bundle.name);
        let forms = self.definitions.refresh().await?;
        let is_replacing = may_replace && forms.get(name).is_some();
        let decide = |items: &StoreSnapshot<RepositoryItem>| {
            if !is_replacing {
                forms.check_free(name, "name")?;
            }
            let before = Repository::of(items);
            let edits = item_edits(&bundle, &before, may_replace)?;
            // Items may use each other, so all are in place before any is checked.
            let mut after = before.clone();
            for (name, text) in &bundle.repository {
                after.add(RepositoryItem::new(name, text));
            }
            let after = edits.iter().try_fold(after, |all, edit| with_edit(all, edit, false))?;
            self.check_users(&forms, &before, &after, Some(name))?;
            accept("bundle", &compile(&bundle.definition, &after, Some(&self.capabilities)).diagnostics)
                .map(|()| edits)
        };
        if let Err(errors) = self.items.change(decide).await? {
            return Ok(Err(errors));
        }
        let text = bundle.definition.clone();
        self.change_form(name, &if is_replacing { Change::Update(text) } else { Change::Create(text) }, None)
            .await
    }
}

fn item_edits(bundle: &Bundle, stored: &Repository, may_replace: bool) -> UserResult<Vec<Edit>> {
    let mut edits = Vec::new();
    for (name, text) in &bundle.repository {
        check_name(name, "bundle")?;
        let (code, remedy) = match stored.0.get(name) {
            Some(old) if old.text == *text => continue,
            Some(old) if old.is_locked() => ("LOCKED", "it is locked"),
            Some(_) if !may_replace => ("TAKEN", "pass `replace` to overwrite it"),
            _ => {
                edits.push(Edit::save(name, text, "import"));
                continue;
            }
        };
        return Err(UserError::new(
            code,
            "bundle",
            format!("the repository has a different `{name}`; {remedy}"),
        )
        .into());
    }
    Ok(edits)
}
