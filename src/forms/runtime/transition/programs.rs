//! Checks a program's post against its page, so that no answer is dropped without a word.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    error::{Error, Result},
    forms::{
        definition::{FieldKind, Form},
        values::{Post, params, without_row_number},
    },
    text::excerpt,
};

/// What any instance of a field takes.
#[derive(Default)]
struct Takes {
    several: bool,
    files: bool,
    text: bool,
}

pub fn check_names(form: &Form, post: &Post) -> Result<()> {
    let Some(page) = form.pages.iter().find(|page| page.id == post.get(params::PAGE)) else { return Ok(()) };
    let mut fields = BTreeMap::<_, Takes>::new();
    for field in page.fields() {
        let takes = fields.entry(without_row_number(&field.name)).or_default();
        takes.several |= field.is_list() || field.is_multiple;
        takes.files |= field.kind == FieldKind::File;
        takes.text |= field.kind != FieldKind::File;
    }
    let values = post.values.iter().filter(|(name, _)| !name.starts_with('_'));
    let values = values.map(|(name, value)| (name, (!value.is_empty()).then_some(false)));
    let mut seen = BTreeSet::new();
    for (name, is_file) in values.chain(post.uploads.iter().map(|upload| (&upload.field, Some(true)))) {
        let cause = match fields.get(&without_row_number(name)) {
            None => format!("is not a field of the page `{}`", page.id),
            Some(Takes { several: false, .. }) if !seen.insert(name) => "takes only one value".into(),
            Some(Takes { text: false, .. }) if is_file == Some(false) => {
                "takes a file, as multipart/form-data".into()
            }
            Some(Takes { files: false, .. }) if is_file == Some(true) => "takes no file".into(),
            _ => continue,
        };
        return Err(Error::bad_request(format!("`{}` {cause}", excerpt(name))));
    }
    Ok(())
}
