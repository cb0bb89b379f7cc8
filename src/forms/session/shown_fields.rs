//! What a page showed, which its post sends back. The session may have changed since, by a double click or in
//! another tab. A forged `ShownFields` allows no answer that the page would not accept anyway.

use std::collections::BTreeSet;

use super::{
    evaluated::{EvaluatedElement, EvaluatedField, EvaluatedPage},
    evaluation::Evaluation,
    pass::initial_value,
    state::FormSession,
};
use crate::{
    clock,
    forms::{
        definition::{Field, FieldKind, Form, FormPage},
        template::Template,
        values::{Answer, Post, digest, params},
    },
};

/// Words: a digest of what every page depends on, `@` with the view, `=` with the earlier pages, `#` for each
/// template, and `name.instance.` for each input and static field, with the value or file that it showed.
pub struct ShownFields(pub String);

fn field_key(field: &Field) -> String {
    format!("{}.{}.", field.name, field.instance)
}

/// On a page with outputs: for each template, a key and a digest of the digits that it renders.
fn digit_digests(evaluation: &Evaluation<'_>, evaluated: &EvaluatedPage<'_>) -> Vec<(String, String)> {
    let items = evaluated.elements().filter(|_| !evaluated.page.outputs.is_empty());
    let templates = items.filter_map(|item| match item {
        EvaluatedElement::Text(code) | EvaluatedElement::Html(code) => Some(*code),
        EvaluatedElement::Button(button) => Some(&button.label),
        _ => None,
    });
    let digit_digest = |code: &Template| {
        let digits: String = evaluation.text(code).chars().filter(char::is_ascii_digit).collect();
        (format!(" #{}.", digest(&code.source)), digest(&digits))
    };
    templates
        .chain(&evaluated.page.title)
        .filter(|code| code.source.contains("{{"))
        .map(digit_digest)
        .collect()
}

fn context(form: &Form, session: &FormSession) -> String {
    let today = form.uses_today.then(clock::today);
    digest(&(&session.preloaded, session.version, today))
}

/// One for each completed page, with the page that followed it. The token is a salt, so that answers cannot
/// be guessed from a URL.
fn page_digests(form: &Form, session: &FormSession) -> Vec<String> {
    let of_step = |step: &[String]| {
        let fields = form.pages.iter().filter(|page| page.id == step[0]).flat_map(|page| page.fields());
        let given =
            fields.map(|field| session.answers.get(&field.name).or(session.preloaded.get(&field.name)));
        digest(&(&session.token, step, given.collect::<Vec<_>>()))
    };
    session.history.windows(2).map(of_step).collect()
}

/// A digest of the values preloaded from the query string. `None` if the form has no such field.
fn preload_digest(form: &Form, session: &FormSession) -> Option<String> {
    let has_query = |field: &&Field| field.preload.as_ref().is_some_and(|preload| preload.query.is_some());
    let values: Vec<_> = form.fields().filter(has_query).map(|it| session.preloaded.get(&it.name)).collect();
    let salt = values.iter().any(Option::is_some).then_some(&session.token);
    (!values.is_empty()).then(|| digest(&(salt, values)))
}

fn history_digest(form: &Form, session: &FormSession) -> String {
    let link = preload_digest(form, session).map(|digest| format!("{digest}.")).unwrap_or_default();
    link + &page_digests(form, session).join("-")
}

/// The query string of the session's current page.
pub fn page_query(form: &Form, session: &FormSession) -> String {
    let seen = Some(history_digest(form, session)).filter(|seen| !seen.is_empty());
    let more = [(params::SEEN, seen.as_deref()), (params::LANGUAGE, session.language.map(|it| it.tag()))];
    let more: String =
        more.iter().filter_map(|(name, value)| Some(format!("&{name}={}", (*value)?))).collect();
    format!("?{}={}{more}", params::PAGE, session.page())
}

/// The first position in the history whose answers no longer match `seen`.
pub fn first_change(form: &Form, session: &FormSession, seen: &str) -> Option<usize> {
    let (link, pages) = seen.split_once('.').unwrap_or(("", seen));
    if !link.is_empty() && preload_digest(form, session).is_some_and(|now| now != link) {
        return Some(0);
    }
    page_digests(form, session).iter().zip(pages.split_terminator('-')).position(|(now, then)| now != then)
}

impl ShownFields {
    /// `view` is the unique id of this page view.
    pub fn of(
        session: &FormSession,
        evaluation: &Evaluation<'_>,
        evaluated: &EvaluatedPage<'_>,
        view: &str,
    ) -> Self {
        let word = |&EvaluatedField { field, is_computed, .. }: &EvaluatedField<'_>| {
            let held = match field.kind {
                FieldKind::File => Some(digest(&session.answers.get(&field.name))),
                // An answer stays the visitor's, even if the expression comes to the same value.
                _ => is_computed.then(|| digest(&initial_value(field, &evaluation.scope).0)),
            };
            format!(" {}{}", field_key(field), held.unwrap_or_default())
        };
        let form = evaluation.form;
        let fields = evaluated.fields().filter(|evaluated_field| {
            evaluated_field.is_input || evaluated_field.field.kind == FieldKind::Static
        });
        let digit_digests =
            digit_digests(evaluation, evaluated).into_iter().map(|(key, digits)| key + &digits);
        let words: String = fields.map(word).chain(digit_digests).collect();
        Self(format!("{} @{view} ={}{words}", context(form, session), history_digest(form, session)))
    }

    /// `None` for a program that posts without one.
    pub fn in_post(post: &Post) -> Option<Self> {
        post.all(params::SHOWN).last().map(|words| Self(words.into()))
    }

    /// A program may answer fields that its other answers reveal, although it was not shown them.
    pub fn add_covered(&mut self, post: &Post, page: &FormPage, session: &FormSession) {
        let covered = page.fields().filter(|field| !self.asked_for(field) && post.covers(&field.name));
        let word =
            |field: &Field| format!(" {}{}", field_key(field), digest(&session.answers.get(&field.name)));
        let words: String = covered
            .map(|field| match field.kind {
                FieldKind::File => word(field),
                _ => format!(" {}", field_key(field)),
            })
            .collect();
        self.0 += &words;
    }

    /// The rows of repeating groups that had a field, such as `participants.2`.
    pub fn rows(&self) -> BTreeSet<String> {
        let row = |word: &str| match word.splitn(5, '.').collect::<Vec<_>>()[..] {
            [group, number, _field, _instance, _] => Some(format!("{group}.{number}")),
            _ => None,
        };
        self.0.split(' ').filter_map(row).collect()
    }

    pub fn view(&self) -> Option<&str> {
        self.word('@').filter(|view| view.len() <= 8)
    }

    pub fn first_change(&self, form: &Form, session: &FormSession) -> Option<usize> {
        first_change(form, session, self.word('=')?)
    }

    /// Whether the form's revision, the preloaded values and the date are still the same.
    pub fn has_context_of(&self, form: &Form, session: &FormSession) -> bool {
        self.0.starts_with(&context(form, session))
    }

    pub fn asked_for(&self, field: &Field) -> bool {
        self.0.contains(&format!(" {}", field_key(field)))
    }

    pub fn showed_value(&self, field: &Field, answer: &Answer) -> bool {
        field.input.is_some() && self.0.contains(&format!(" {}{}", field_key(field), digest(answer)))
    }

    pub fn has_changed_digits(&self, evaluation: &Evaluation<'_>, evaluated: &EvaluatedPage<'_>) -> bool {
        let differs = |(key, digits): &(String, String)| {
            self.0.contains(key) && !self.0.contains(&format!("{key}{digits}"))
        };
        digit_digests(evaluation, evaluated).iter().any(differs)
    }

    pub fn showed_file(&self, field: &Field, file: Option<&Answer>) -> bool {
        self.0.contains(&format!(" {}{}", field_key(field), digest(&file)))
    }

    fn word(&self, sign: char) -> Option<&str> {
        self.0.split(' ').find_map(|word| word.strip_prefix(sign))
    }
}
