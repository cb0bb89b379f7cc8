//! Gives the submissions of earlier releases the labels of their options, from the revision that was filled in.

use std::{collections::hash_map::Entry, sync::Arc};

use rustc_hash::FxHashMap;

use crate::{
    error::Result,
    forms::{
        catalog::Catalog,
        definition::{Field, Form, FormVersion},
        locale::Messages,
        submissions::Submission,
    },
};

pub struct OptionLabels<'a> {
    catalog: &'a Catalog,
    /// By revision.
    choices: FxHashMap<i64, (FxHashMap<String, Field>, Messages)>,
}

impl<'a> OptionLabels<'a> {
    pub fn new(catalog: &'a Catalog) -> Self {
        Self { catalog, choices: FxHashMap::default() }
    }

    /// All must be of one form.
    pub async fn add_to(&mut self, mut submissions: Vec<Submission>) -> Result<Vec<Submission>> {
        for submission in &mut submissions {
            let (fields, messages) = match self.choices.entry(submission.revision) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(free) => {
                    let form = form_of_revision(self.catalog, submission).await?;
                    free.insert(
                        form.map(|(_, form)| (choices(&form), form.messages.clone())).unwrap_or_default(),
                    )
                }
            };
            for entry in submission.entries.iter_mut().filter(|entry| entry.option_labels.is_empty()) {
                if let Some(field) = fields.get(&entry.field) {
                    entry.option_labels = field.option_labels(&entry.answer, messages);
                }
            }
        }
        Ok(submissions)
    }
}

/// With the repository as it was when the submission was stored. `None` if that does not compile.
pub async fn form_of_revision(
    catalog: &Catalog,
    submission: &Submission,
) -> Result<Option<(FormVersion, Arc<Form>)>> {
    let repository = catalog.items().sequence_at(submission.created_at).await?;
    let version = FormVersion { revision: submission.revision, repository };
    match catalog.form_at(&submission.form, version).await {
        Err(error) if error.code.is_temporary() => Err(error),
        found => Ok(found.ok().map(|form| (version, form))),
    }
}

/// Each choice with the options of all its instances.
fn choices(form: &Form) -> FxHashMap<String, Field> {
    let mut all = FxHashMap::<_, Field>::default();
    for field in form.fields().filter(|field| !field.options.is_empty() || field.is_single_checkbox()) {
        let merged = all.entry(field.name.clone()).or_default();
        merged.kind = field.kind;
        merged.options.extend(field.options.iter().cloned());
    }
    all
}
