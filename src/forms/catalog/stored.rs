//! A form definition as it is stored.

use crate::{
    forms::definition::{FormDefinition, parse_definition},
    store::{Revision, StoredText},
};

pub struct StoredForm {
    pub revision: Revision,
    pub title: String,
    pub retention_days: Option<u16>,
}

impl StoredText for StoredForm {
    const KIND: &str = "form";
    const NOUN: &str = "form";

    fn compile(revision: &Revision, text: &str) -> Self {
        let source: FormDefinition = parse_definition(text).unwrap_or_default();
        Self {
            revision: revision.clone(),
            title: source.title,
            retention_days: source.retention_days.map(|days| days.0),
        }
    }

    fn text(&self) -> &str {
        self.revision.text.as_deref().unwrap_or_default()
    }
}
