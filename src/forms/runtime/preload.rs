//! Preloads values from the query string and from TYPO3 pages.

use super::request::FormRequest;
use crate::{
    error::Result,
    forms::{
        data::{PageContext, Typo3Pages},
        definition::{Field, Form, Preload},
        session::Answers,
    },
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
    pages: &Typo3Pages,
) -> Result<Answers> {
    let mut answers = Answers::new();
    let of_form = || Some(pages.id_of(form.chosen_language()?, &request.origin));
    let context = PageContext {
        origin: &request.origin,
        language: request.site_language().or_else(of_form).unwrap_or(0),
    };
    let is_open =
        |field: &&Field| !known.contains_key(&field.name) || parameters(field, request).next().is_some();
    for field in form.fields().filter(is_open) {
        let answer = match &field.preload {
            Some(Preload { column: Some(column), page, .. }) => {
                let uid =
                    parameters(field, request).last().map_or(page.map(|it| it.0), |uid| uid.parse().ok());
                let Some(uid) = uid else { continue };
                let value = pages.values(context, &[(uid, &column.to_lowercase())]).await?.pop();
                field.read([&*value.unwrap_or_default().text()])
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
