//! Describes a page as JSON, for a program that draws the form itself. `schema/openapi.json` has the format.

use serde_json::{Map, Value as Json, json};

use super::{context::RenderContext, summary};
use crate::forms::{
    definition::{Button, Field, FieldKind},
    locale::Message,
    session::{EvaluatedElement, EvaluatedField, EvaluatedGroup, EvaluatedPage, Evaluation, default_button},
    template::{OutputMode, Template},
    values::{StoredFile, params},
};

struct JsonWriter<'a, 'f> {
    evaluation: &'a Evaluation<'f>,
    evaluated: &'a EvaluatedPage<'f>,
    context: &'a RenderContext<'a>,
}

/// Describes the last page of the evaluation, which is the current one.
pub fn page_as_json(evaluation: &Evaluation<'_>, context: &RenderContext<'_>) -> Json {
    let form = evaluation.form;
    let Some(evaluated) = evaluation.pages.last() else { return Json::Null };
    let writer = JsonWriter { evaluation, evaluated, context };
    let progress = evaluation.progress();
    let hidden: Json = context.hidden_values(evaluation, evaluated).into_iter().collect();
    let errors =
        context.feedback.errors.iter().map(|(field, message)| json!({ "field": field, "message": message }));
    let downloads =
        context.downloads().into_iter().map(|(file, url)| json!({ "name": file.name, "url": url }));
    let notice = context
        .notice(form)
        .map(|text| json!({ "code": context.feedback.notice.unwrap_or(Message::Saved), "text": text }));
    let confirm_notice =
        || Some(json!({ "code": Message::ConfirmSent, "text": context.confirm_notice(form)? }));
    without_nulls(json!({
        "title": form.title,
        "language": form.language(),
        "languages": form.languages,
        "page": without_nulls(json!({
            "id": evaluated.page.id,
            "title": writer.text(evaluated.page.title.as_ref()),
            "step": progress.map(|(step, _)| step),
            "steps": progress.map(|(_, total)| total),
            "isEnd": !evaluated.page.is_step(),
            "watched": evaluated.page.watched,
            "groups": writer.groups(&evaluated.groups),
        })),
        "notice": notice.or_else(confirm_notice),
        "errors": errors.collect::<Json>(),
        "downloads": downloads.collect::<Json>(),
        "continueUrl": context.feedback.saved_link.as_ref().map(|link| &link.url),
        "proof": context.proof(form, evaluated),
        "action": context.action(form),
        "hidden": hidden,
    }))
}

fn without_nulls(mut object: Json) -> Json {
    if let Some(keys) = object.as_object_mut() {
        Map::retain(keys, |_, value| !value.is_null());
    }
    object
}

impl<'f> JsonWriter<'_, 'f> {
    fn text(&self, template: Option<&Template>) -> Option<String> {
        template.map(|template| self.evaluation.text(template))
    }

    fn groups(&self, groups: &[EvaluatedGroup<'f>]) -> Json {
        groups.iter().map(|evaluated_group| self.group(evaluated_group)).collect()
    }

    fn group(&self, evaluated_group: &EvaluatedGroup<'f>) -> Json {
        let EvaluatedGroup { group, groups, columns, is_closed, .. } = evaluated_group;
        let column = |(index, items): (usize, &Vec<_>)| {
            let elements = items.iter().filter_map(|item| self.element(item)).map(without_nulls);
            json!({ "width": group.width(index), "elements": elements.collect::<Json>() })
        };
        let repeat = group.repeat.as_ref().map(|repeat| {
            let (can_add, can_remove) = evaluated_group.row_actions();
            json!({
                "name": repeat.name,
                "min": repeat.min,
                "max": group.groups.len(),
                "addLabel": repeat.add_label,
                "canAdd": can_add,
                "canRemove": can_remove,
            })
        });
        without_nulls(json!({
            "id": group.id,
            "title": self.text(group.title.as_ref()),
            "isClosed": is_closed,
            "columns": columns.iter().enumerate().filter(|_| repeat.is_none()).map(column).collect::<Json>(),
            "groups": self.groups(groups),
            "repeat": repeat,
        }))
    }

    fn element(&self, item: &EvaluatedElement<'f>) -> Option<Json> {
        Some(match item {
            // A value that the form itself sets stays on the server.
            EvaluatedElement::Field(it) if it.field.kind == FieldKind::Hidden && !it.is_input => return None,
            EvaluatedElement::Field(evaluated_field) => self.field(evaluated_field),
            EvaluatedElement::Button(button) => self.button(button),
            EvaluatedElement::Text(text) => json!({ "kind": "text", "text": self.evaluation.text(text) }),
            EvaluatedElement::Html(html) => {
                json!({ "kind": "html", "html": self.evaluation.scope.render(html, OutputMode::Html) })
            }
            EvaluatedElement::Summary => json!({ "kind": "summary", "sections": self.summary() }),
        })
    }

    fn field(&self, evaluated_field: &EvaluatedField<'f>) -> Json {
        let field = evaluated_field.field;
        let rules = &field.rules;
        let option = |(value, label): &(String, String)| json!({ "value": value, "label": label });
        let is_file = field.kind == FieldKind::File;
        json!({
            "kind": "field",
            "name": field.name,
            "type": field.kind.name(),
            "label": self.evaluation.label(field),
            "help": self.text(field.help.as_ref()),
            "placeholder": field.placeholder,
            "autocomplete": field.autocomplete,
            "isRequired": rules.is_required,
            "isReadOnly": !evaluated_field.is_input,
            "isMultiple": field.is_multiple || field.is_list(),
            "value": self.value(evaluated_field),
            "options": field.has_options().then(|| field.options.iter().map(option).collect::<Json>()),
            "min": rules.min.as_ref().map(|bound| &bound.text),
            "max": rules.max.as_ref().map(|bound| &bound.text),
            "step": rules.step,
            "minLength": Some(rules.min_length).filter(|length| *length > 0),
            "maxLength": rules.max_length,
            "accept": is_file.then_some(&rules.extensions),
            "maxBytes": is_file.then(|| field.max_file_bytes(self.context.max_upload_bytes)),
            "maxFiles": is_file.then_some(rules.max_files),
            "files": is_file.then(|| files(field, evaluated_field.answer.files())),
            "error": self.context.error_of(&field.name),
        })
    }

    /// As the visitor would type it, so it can be posted back.
    fn value(&self, evaluated_field: &EvaluatedField<'f>) -> Json {
        let EvaluatedField { field, answer, is_input, .. } = evaluated_field;
        match field.kind {
            _ if !is_input => self.evaluation.display_text(evaluated_field).into(),
            FieldKind::File => Json::Null,
            _ if field.is_single_checkbox() => (!answer.is_empty()).into(),
            _ if field.is_list() => json!(answer.parts()),
            _ if field.posts_stored_values() => answer.text().into(),
            _ => field.typed(answer, self.evaluation.form.language()).into(),
        }
    }

    fn button(&self, button: &Button) -> Json {
        let default = default_button(self.evaluation.form, self.evaluated);
        json!({
            "kind": "button",
            "action": button.action,
            "label": self.evaluation.text(&button.label),
            "isDefault": default.is_some_and(|it| it.number == button.number),
            "send": { params::BUTTON: button.number.to_string() },
        })
    }

    fn summary(&self) -> Json {
        let section = |section: summary::Section<'_>| {
            let line = |it: &summary::Line<'_>| json!({ "field": it.field, "label": it.label, "value": it.display_text });
            without_nulls(json!({
                "title": section.title,
                "answers": section.lines.iter().map(line).collect::<Json>(),
                "change": self.evaluated.offers_changes().then(|| json!({ params::CHANGE: section.page.id })),
            }))
        };
        summary::other_sections(self.evaluation, self.evaluated.page).into_iter().map(section).collect()
    }
}

fn files(field: &Field, files: &[StoredFile]) -> Json {
    let file = |it: &StoredFile| json!({ "name": it.name, "bytes": it.bytes, "remove": { params::REMOVE: field.removal_of(it) } });
    files.iter().map(file).collect()
}
