//! A form with the repository items that it uses, as one JSON document.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{
    stored::StoredForm,
    validation::{Lock, with_edit},
};
use crate::{
    error::{UserError, UserErrorCode, UserResult},
    forms::definition::{Repository, RepositoryItem, compile_form},
    store::{Edit, StoredText, check_name},
};

const FORMAT: u32 = 1;

#[derive(Serialize, Deserialize)]
pub struct Bundle {
    t3gate_form: u32,
    pub name: String,
    pub definition: String,
    pub repository: BTreeMap<String, String>,
}

impl Bundle {
    pub fn new(name: &str, definition: String, repository: BTreeMap<String, String>) -> Self {
        Self { t3gate_form: FORMAT, name: name.into(), definition, repository }
    }

    pub fn of(form: &StoredForm, repository: &Repository) -> Self {
        let uses = compile_form(form.text(), repository, None).form.map(|form| form.uses).unwrap_or_default();
        let items = uses.iter().filter_map(|name| Some((name.clone(), repository.0.get(name)?.text.clone())));
        Self::new(&form.revision.name, form.text().to_owned(), items.collect())
    }

    pub fn parse(json: &str) -> Result<Self, UserError> {
        let bundle: Self = serde_json::from_str(json.trim_start_matches('\u{FEFF}')).map_err(|error| {
            UserError::invalid("bundle", format!("this is not an exported form: {error}"))
        })?;
        if bundle.t3gate_form > FORMAT {
            return Err(UserError::invalid("bundle", "a newer t3gate exported this form; upgrade t3gate"));
        }
        Ok(bundle)
    }

    pub fn to_json(&self) -> String {
        format!("{:#}\n", serde_json::json!(self))
    }

    /// Returns the edits that store its items, and the resulting repository.
    pub fn merge_into(&self, stored: &Repository, may_replace: bool) -> UserResult<(Vec<Edit>, Repository)> {
        let edits = self.item_edits(stored, may_replace)?;
        // Items may use each other, so all are added before any is checked.
        let mut merged = stored.clone();
        for (name, text) in &self.repository {
            merged.add(RepositoryItem::new(name, text));
        }
        let merged = edits.iter().try_fold(merged, |all, edit| with_edit(all, edit, Lock::Ignore))?;
        Ok((edits, merged))
    }

    fn item_edits(&self, stored: &Repository, may_replace: bool) -> UserResult<Vec<Edit>> {
        let mut edits = Vec::new();
        for (name, text) in &self.repository {
            check_name(name, "bundle")?;
            let (code, hint) = match stored.0.get(name) {
                Some(old) if old.text == *text => continue,
                Some(old) if old.is_locked() => (UserErrorCode::Locked, "it is locked"),
                Some(_) if !may_replace => (UserErrorCode::Taken, "pass `replace` to overwrite it"),
                _ => {
                    edits.push(Edit::save(name, text, "import"));
                    continue;
                }
            };
            return Err(UserError::new(
                code,
                "bundle",
                format!("the repository has a different `{name}`; {hint}"),
            )
            .into());
        }
        Ok(edits)
    }
}
