//! Renders one field, with its label, its help text and its validation error.

use std::collections::BTreeMap;

use serde_json::json;

use super::{
    markup::Markup,
    tag::{HtmlTag, tag},
};
use crate::forms::{
    definition::{CustomType, Field, FieldKind, format_size},
    locale::{DateStyle, Message},
    session::{EvaluatedField, Evaluation},
    template::{FieldMarker, markers::Segment},
    values::{CHECKED, StoredFile, params},
};

type Settings = BTreeMap<String, String>;

pub struct Control<'a, 'f> {
    pub evaluation: &'a Evaluation<'f>,
    pub evaluated_field: &'a EvaluatedField<'f>,
    pub error: Option<&'a str>,
    pub max_upload_bytes: usize,
}

/// A field's name has no `-`, so suffixes after one cannot clash.
pub fn id_of(field: &Field) -> String {
    format!("field-{}", field.name)
}

impl Control<'_, '_> {
    pub fn render(&self) -> Markup {
        let EvaluatedField { field, answer, is_input, .. } = self.evaluated_field;
        let messages = &self.evaluation.form.messages;
        let id = id_of(field);
        let is_choice = matches!(field.kind, FieldKind::Radio | FieldKind::Checkbox);
        if field.counts_rows {
            let error = self.error.map(|error| self.note("mistake", error)).unwrap_or_default();
            let input = tag("input").attr("type", "hidden").attr("id", id).attr("name", &field.name);
            return if *is_input {
                input.attr("value", field.row_count(answer)).void() + error
            } else {
                error
            };
        }
        if field.kind == FieldKind::Hidden {
            // A value that the form itself sets stays on the server.
            return if *is_input {
                self.input("hidden").attr("value", answer.text()).void()
            } else {
                Markup::default()
            };
        }
        let label = self.evaluation.label(field);
        let help = field
            .help
            .as_ref()
            .map(|help| self.note("help", &self.evaluation.text(help)))
            .unwrap_or_default();
        if !is_input {
            let label =
                field.label.as_ref().map(|_| tag("span").class("label").text(&label)).unwrap_or_default();
            let own = field.custom.as_ref().filter(|_| field.kind == FieldKind::Static);
            let value = own.map(|custom| self.custom(custom, &custom.template, None));
            let value = value.unwrap_or_else(|| {
                tag("p").class("value").lines(&self.evaluation.display_text(self.evaluated_field))
            });
            let error = self.error.map(|error| tag("p").class("mistake").text(error)).unwrap_or_default();
            return tag("div").class("field").children([label, help, error, value]);
        }
        let optional = (!field.rules.is_required && !field.is_single_checkbox())
            .then(|| format!(" ({})", messages.get(Message::Optional)));
        let caption =
            Markup::text(&label) + optional.map(|note| tag("small").text(&note)).unwrap_or_default();
        let notes = help + self.error.map(|error| self.note("mistake", error)).unwrap_or_default();
        let control = field
            .custom
            .as_ref()
            .map_or_else(|| self.built_in(), |custom| self.custom(custom, &custom.template, None));
        let is_group = is_choice && !field.is_single_checkbox();
        let outer = tag(if is_group { "fieldset" } else { "div" })
            .class(if self.error.is_some() { "field wrong" } else { "field" })
            .attr("data-field", &field.name)
            .flag("data-computed", self.evaluated_field.is_computed)
            .optional_attr("data-scripts", (!field.scripts.is_empty()).then(|| json!(field.scripts)));
        if is_group {
            let outer = outer.attr("id", &id).optional_attr("aria-describedby", self.described_by());
            outer.children([tag("legend").html(caption), notes, control])
        } else if is_choice {
            outer.children([
                tag("label").class("choice").children([control, tag("span").html(caption)]),
                notes,
            ])
        } else {
            outer.children([tag("label").attr("for", id).html(caption), notes, control])
        }
    }

    fn note(&self, kind: &str, text: &str) -> Markup {
        tag("p").class(kind).attr("id", format!("{}-{kind}", id_of(self.evaluated_field.field))).lines(text)
    }

    fn described_by(&self) -> Option<String> {
        let field = self.evaluated_field.field;
        let notes = [
            ("help", field.help.is_some()),
            ("mistake", self.error.is_some()),
            ("file", !self.evaluated_field.answer.files().is_empty()),
        ];
        let ids: Vec<_> = notes
            .iter()
            .filter(|(_, is_there)| *is_there)
            .map(|(kind, _)| format!("{}-{kind}", id_of(field)))
            .collect();
        (!ids.is_empty()).then(|| ids.join(" "))
    }

    fn named(&self, element: &'static str) -> HtmlTag {
        let field = self.evaluated_field.field;
        let format = match field.kind {
            FieldKind::Date => Some(self.evaluation.form.messages.get(Message::DateFormat)),
            FieldKind::Time => Some("HH:MM"),
            FieldKind::Url => Some("https://"),
            _ => None,
        };
        tag(element)
            .attr("id", id_of(field))
            .attr("name", &field.name)
            .flag("required", field.rules.is_required && self.evaluated_field.answer.files().is_empty())
            .optional_attr("placeholder", field.placeholder.as_deref().or(format))
            .optional_attr("autocomplete", field.autocomplete.as_ref())
            .optional_attr("aria-describedby", self.described_by())
            .optional_attr("aria-invalid", self.error.map(|_| true))
    }

    fn input(&self, kind: &str) -> HtmlTag {
        self.named("input").attr("type", kind)
    }

    fn built_in(&self) -> Markup {
        let EvaluatedField { field, answer, .. } = self.evaluated_field;
        let messages = &self.evaluation.form.messages;
        let rules = &field.rules;
        let text = answer.text();
        let kind = field.kind.name();
        match field.kind {
            // HTML parsers drop the first line break, so the extra one preserves the answer's own.
            FieldKind::Textarea => self.named("textarea").attr("rows", 4).text(&format!("\n{text}")),
            FieldKind::Select | FieldKind::Country => {
                let empty =
                    (!field.is_multiple).then(|| (String::new(), messages.get(Message::Choose).to_owned()));
                let chosen = answer.parts();
                let option = |(value, label): &(String, String)| {
                    tag("option").attr("value", value).flag("selected", chosen.contains(value)).text(label)
                };
                let size = field.is_multiple.then(|| field.options.len().clamp(2, 8));
                let hint =
                    size.map(|_| tag("p").class("help keys").text(messages.get(Message::ChooseSeveral)));
                let select =
                    self.named("select").flag("multiple", field.is_multiple).optional_attr("size", size);
                select.children(empty.iter().chain(&field.options).map(option)) + hint.unwrap_or_default()
            }
            _ if field.is_single_checkbox() => {
                self.input(kind).attr("value", CHECKED).flag("checked", !answer.is_empty()).void()
            }
            FieldKind::Radio | FieldKind::Checkbox => {
                let choice = |(value, label): &(String, String)| {
                    let input =
                        tag("input").attr("type", kind).attr("name", &field.name).attr("value", value);
                    let input = input.flag("required", rules.is_required && field.kind == FieldKind::Radio);
                    tag("label").class("choice").children([
                        input.flag("checked", answer.parts().contains(value)).void(),
                        tag("span").text(label),
                    ])
                };
                field.options.iter().map(choice).collect()
            }
            FieldKind::File => self.file(),
            // The browser's number and date inputs drop or misread what is typed in another language.
            FieldKind::Number | FieldKind::Date => {
                let [min, max] =
                    [&rules.min, &rules.max].map(|bound| bound.as_ref().map(|bound| &bound.text));
                // Some phones have no minus key on their decimal keypad.
                let is_signed = rules.min.as_ref().is_some_and(|min| min.sort_key < 0.0);
                let is_date = field.kind == FieldKind::Date;
                self.input("text")
                    .optional_attr("inputmode", (!is_signed).then_some("decimal"))
                    .attr("data-kind", kind)
                    .optional_attr("data-min", min)
                    .optional_attr("data-max", max)
                    .optional_attr("data-calendar", is_date.then(|| messages.get(Message::Calendar)))
                    .optional_attr(
                        "data-sample",
                        is_date.then(|| messages.language.date("2030-12-31", DateStyle::Short)),
                    )
                    .attr("value", field.typed(answer, messages.language))
                    .void()
            }
            FieldKind::Email | FieldKind::Tel | FieldKind::Url => self.input(kind).attr("value", text).void(),
            FieldKind::Time => self.input("text").attr("data-kind", kind).attr("value", text).void(),
            _ => self.input("text").attr("value", text).void(),
        }
    }

    fn file(&self) -> Markup {
        let EvaluatedField { field, answer, .. } = self.evaluated_field;
        let messages = &self.evaluation.form.messages;
        let max = field.max_file_bytes(self.max_upload_bytes);
        let input = self
            .input("file")
            .flag("multiple", field.is_multiple)
            .optional_attr(
                "accept",
                (!field.rules.extensions.is_empty()).then(|| field.rules.extensions.join(",")),
            )
            .attr("data-max-bytes", max)
            .attr("data-too-large", messages.format(Message::FileSize, format_size(max)));
        let kept = |(index, file): (usize, &StoredFile)| {
            let note = if index == 0 { "file".into() } else { format!("file{index}") };
            let id = format!("{}-{note}", id_of(field));
            let remove = tag("input").attr("type", "checkbox").attr("name", params::REMOVE);
            let remove = remove.attr("value", field.removal_of(file)).attr("aria-describedby", &id).void();
            tag("p").class("file").attr("id", id).text(&messages.format(Message::Uploaded, &file.name))
                + tag("label")
                    .class("choice")
                    .children([remove, tag("span").text(messages.get(Message::RemoveFile))])
        };
        input.void() + answer.files().iter().enumerate().map(kept).collect()
    }

    /// `row` is one repetition of a subpart, with its number.
    fn custom(&self, custom: &CustomType, segments: &[Segment], row: Option<(usize, &Settings)>) -> Markup {
        let EvaluatedField { field, answer, .. } = self.evaluated_field;
        let setting = |key: &str| row.and_then(|(_, row)| row.get(key)).or(custom.settings.get(key)).cloned();
        let own_value = row
            .and_then(|(_, row)| row.get("value"))
            .cloned()
            .or(field.is_single_checkbox().then(|| CHECKED.into()));
        let if_chosen = |word: &str| {
            own_value.as_ref().filter(|value| answer.parts().contains(value)).map(|_| word.to_owned())
        };
        let marker = |name: &str| match FieldMarker::parse(name)? {
            FieldMarker::Name => Some(field.name.clone()),
            FieldMarker::Id => {
                Some(row.map_or_else(|| id_of(field), |(index, _)| format!("{}-{index}", id_of(field))))
            }
            FieldMarker::Value if custom.has_text_box && field.kind == FieldKind::Number => {
                Some(field.typed(answer, self.evaluation.form.messages.language))
            }
            FieldMarker::Value => own_value.clone().or_else(|| Some(answer.text())),
            FieldMarker::Label => Some(self.evaluation.label(field)),
            FieldMarker::Checked => if_chosen("checked"),
            FieldMarker::Selected => if_chosen("selected"),
            FieldMarker::Setting(name) => setting(name),
        };
        let segment = |segment: &Segment| match segment {
            Segment::Text(code) => Markup::raw(&code.source),
            Segment::Marker(name) => Markup::text(&marker(name).unwrap_or_default()),
            Segment::Subpart(name, inner) => {
                let option = |(value, label): &(String, String)| {
                    [("value".into(), value.clone()), ("label".into(), label.clone())].into()
                };
                let rows = custom
                    .repeat
                    .get(name)
                    .cloned()
                    .unwrap_or_else(|| field.options.iter().map(option).collect());
                (1..).zip(&rows).map(|row| self.custom(custom, inner, Some(row))).collect()
            }
        };
        segments.iter().map(segment).collect()
    }
}
