//! Preloads values from the query string and from TYPO3 pages.

use super::request::FormRequest;
use crate::{
    error::{Error, Result},
    forms::{
        definition::{Field, Form, Preload},
        session::Answers,
    },
    typo3::{Audience, PageRepository, PageTree, Projection, ReadError, Schema, Sites, Uid},
};

/// Whether the query string has a parameter that this form preloads.
pub fn has_parameters_for(form: &Form, request: &FormRequest<'_>) -> bool {
    form.fields().any(|field| parameters(field, request).next().is_some())
}

/// Skips invalid values, since the visitor may be unable to fix them. A field in `known` is preloaded again
/// only if the query string names it.
pub async fn answers(
    form: &Form,
    known: &Answers,
    request: &FormRequest<'_>,
    repository: &PageRepository,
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
                field.read(
                    page_value(repository, request, uid.into(), &column.to_lowercase()).await?.as_deref(),
                )
            }
            _ => field.read(parameters(field, request)),
        };
        if !answer.is_empty() && field.validate(&answer, &form.messages).is_none() {
            answers.entry(field.name.clone()).or_insert(answer);
        }
    }
    Ok(answers)
}

fn parameters<'a>(field: &'a Field, request: &'a FormRequest<'_>) -> impl Iterator<Item = &'a str> {
    let name = field.preload.as_ref().and_then(|preload| preload.query.as_deref());
    name.map(|name| request.query.all(name)).into_iter().flatten()
}

/// `None` unless an anonymous visitor can see the page, in the language that `L` names.
async fn page_value(
    repository: &PageRepository,
    request: &FormRequest<'_>,
    uid: Uid,
    column: &str,
) -> Result<Option<String>> {
    let language = request.query.get("L").parse::<u32>().map_or(0, i64::from);
    let select =
        |schema: &Schema, sites: &Sites| Projection::new(schema, [column], sites.languages_for(language));
    let value = |tree: &PageTree<'_>| {
        Some(tree.requested_page(uid, language).ok()?.page.text(tree.projection(), column).into_owned())
    };
    match repository.read(&request.origin, &Audience::default(), select, value).await {
        Ok(value) => Ok(value),
        Err(ReadError::Database(error)) => Err(Error::from(error)),
        Err(error) => Err(Error::unavailable(error)),
    }
}
