//! First values from the query string and from TYPO3's pages.

use super::{
    Request,
    definition::Preload,
    model::{Field, Form},
    visit::Answers,
};
use crate::{
    failure::{Failure, Result},
    typo3::{Layout, ReadError, Reader, Selection, Sites, Tree, Uid},
};

/// Whether the link has something to say to this form.
pub fn is_asked_for(form: &Form, request: &Request<'_>) -> bool {
    form.fields().any(|field| parameters(field, request).next().is_some())
}

/// A value that its field would refuse is left out, since a visitor may be unable to mend it. A
/// field that is `known` already is preloaded again only if the link names it.
pub async fn answers(
    form: &Form,
    known: &Answers,
    request: &Request<'_>,
    reader: &Reader,
) -> Result<Answers> {
    let mut answers = Answers::new();
    let is_open =
        |field: &&Field| !known.contains_key(&field.name) || parameters(field, request).next().is_some();
    for field in form.fields().filter(is_open) {
        let answer = match &field.preload {
            Some(Preload { column: Some(column), page, .. }) => {
                let uid =
                    parameters(field, request).last().map_or(page.map(|it| it.0), |uid| uid.parse().ok());
                let Some(uid) = uid else { continue };
                field.read(page_value(reader, request, uid.into(), &column.to_lowercase()).await?.as_deref())
            }
            _ => field.read(parameters(field, request)),
        };
        if !answer.is_empty() && field.mistake_in(&answer, &form.wording).is_none() {
            answers.entry(field.name.clone()).or_insert(answer);
        }
    }
    Ok(answers)
}

fn parameters<'a>(field: &'a Field, request: &'a Request<'_>) -> impl Iterator<Item = &'a str> {
    field.preload.iter().flat_map(|preload| &preload.query).flat_map(|name| request.query.all(name))
}

/// `None` unless an anonymous visitor can see the page, in the language that `L` names.
async fn page_value(
    reader: &Reader,
    request: &Request<'_>,
    uid: Uid,
    column: &str,
) -> Result<Option<String>> {
    let language = request.query.get("L").parse::<u32>().map_or(0, i64::from);
    let select =
        |layout: &Layout, sites: &Sites| Selection::new(layout, [column], sites.languages_for(language));
    let value = |tree: &Tree<'_>| {
        Some(tree.requested(uid, language).ok()?.page.text(tree.selection(), column).into_owned())
    };
    match reader.read(&request.origin, select, value).await {
        Ok(value) => Ok(value),
        Err(ReadError::Database(error)) => Err(Failure::from(error)),
        Err(error) => Err(Failure::unavailable(error)),
    }
}
