//! Checks a program's post against its page, so that no answer is dropped without a word.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    error::{Error, Result},
    forms::{
        definition::{FieldKind, Form},
        session::ShownFields,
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

/// The rows that a post may answer: as many as it says, or else those that its page showed.
struct Rows<'a> {
    counts: BTreeMap<&'a str, usize>,
    shown: BTreeSet<String>,
}

impl<'a> Rows<'a> {
    fn of(post: &'a Post) -> Self {
        let counts =
            post.values.iter().filter_map(|(name, value)| Some((name.as_str(), value.parse().ok()?)));
        Self {
            counts: counts.collect(),
            shown: ShownFields::in_post(post).map(|it| it.rows()).unwrap_or_default(),
        }
    }

    fn has(&self, field: &str) -> bool {
        let Some((row, _)) = field.rsplit_once('.') else { return true };
        let (group, number) = row.split_once('.').unwrap_or_default();
        match self.counts.get(group) {
            Some(count) => {
                !number.starts_with(['0', '+']) && number.parse().is_ok_and(|number: usize| number <= *count)
            }
            None => self.shown.contains(row),
        }
    }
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
    let rows = Rows::of(post);
    let mut seen = BTreeSet::new();
    for (name, is_file) in values.chain(post.uploads.iter().map(|upload| (&upload.field, Some(true)))) {
        let cause = match fields.get(&without_row_number(name)) {
            None => format!("is not a field of the page `{}`", page.id),
            Some(_) if !rows.has(name) => {
                "is in a row that the group does not have; send the number of rows too".into()
            }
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
