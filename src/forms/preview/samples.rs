//! Made-up answers, for a page that follows others.

use std::sync::Arc;

use crate::{
    clock,
    forms::{
        definition::{DONE, Field, FieldKind, Form},
        session::FormSession,
        template::DatabaseValues,
        values::{Answer, CHECKED, Post},
    },
};

/// A session that has passed this many pages. `given` has answers that replace the made-up ones.
pub fn sample_session(form: &Form, passed: usize, given: &Post, values: &Arc<DatabaseValues>) -> FormSession {
    let ids = form.pages.iter().map(|page| page.id.clone()).filter(|id| id != DONE);
    let mut session = FormSession {
        id: "0".repeat(32),
        history: ids.take(passed + 1).collect(),
        database_values: values.clone(),
        ..FormSession::default()
    };
    for (index, page) in form.pages.iter().enumerate() {
        for field in page.fields() {
            let own = given.has(&field.name).then(|| field.read(given.all(&field.name)));
            let answer = own.or_else(|| sample_answer(field).filter(|_| index < passed));
            session.preloaded.extend(answer.map(|answer| (field.name.clone(), answer)));
        }
    }
    session
}

fn sample_answer(field: &Field) -> Option<Answer> {
    let value = match (field.options.first(), &field.rules.min, field.kind) {
        _ if field.input.is_some() || field.default.is_some() => return None,
        (Some((first, _)), ..) => first.clone(),
        (_, Some(min), _) => min.text.clone(),
        (.., FieldKind::Number) => "2".into(),
        (.., FieldKind::Date) => clock::today(),
        (.., FieldKind::Email) => "name@example.org".into(),
        (.., FieldKind::Checkbox) => CHECKED.into(),
        (.., FieldKind::Time) => "14:30".into(),
        _ => {
            let label = field.label.as_ref().filter(|label| !label.source.contains('{'));
            format!("[{}]", label.map_or(field.short_name(), |label| &label.source))
        }
    };
    Some(field.read([value.as_str()]))
}
