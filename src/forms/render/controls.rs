//! One field, with its label, its hint and its mistake.

use std::collections::BTreeMap;

use serde_json::json;

use super::tag::{Tag, tag};
use crate::forms::{
    answer::TICKED,
    code::escape,
    locale::DateStyle,
    markers::Piece,
    model::{CustomType, Field, FieldKind, size_in_words},
    sheet::{Progress, Slot},
    wording::Message,
};

type Settings = BTreeMap<String, String>;

pub struct Control<'a, 'f> {
    pub progress: &'a Progress<'f>,
    pub slot: &'a Slot<'f>,
    pub mistake: Option<&'a str>,
    pub max_upload_bytes: usize,
}

/// A field's name has no `-`, so suffixes after one cannot clash.
pub fn id_of(field: &Field) -> String {
    format!("field-{}", field.name)
}

impl Control<'_, '_> {
    pub fn render(&self) -> String {
        let (Slot { field, answer, is_input, .. }, wording) = (self.slot, &self.progress.form.wording);
        let (id, is_choice) = (id_of(field), matches!(field.kind, FieldKind::Radio | FieldKind::Checkbox));
        if field.kind == FieldKind::Hidden {
            // A value that the form itself sets stays on the server.
            return if *is_input {
                self.input("hidden").with("value", answer.text()).void()
            } else {
                String::new()
            };
        }
        let label = self.progress.label(field);
        let help =
            field.help.as_ref().map(|help| self.note("help", &self.progress.text(help))).unwrap_or_default();
        if !is_input {
            let label =
                field.label.as_ref().map(|_| tag("span").class("label").text(&label)).unwrap_or_default();
            let own = field.custom.as_ref().filter(|_| field.kind == FieldKind::Static);
            let value = own.map(|custom| self.custom(custom, &custom.template, None));
            let value =
                value.unwrap_or_else(|| tag("p").class("value").lines(&self.progress.words(self.slot)));
            let mistake =
                self.mistake.map(|mistake| tag("p").class("mistake").text(mistake)).unwrap_or_default();
            return tag("div").class("field").all([label, help, mistake, value]);
        }
        let optional = (!field.rules.is_required && !field.is_single_box())
            .then(|| format!(" ({})", wording.say(Message::Optional)));
        let caption = escape(&label).into_owned()
            + &optional.map(|words| tag("small").text(&words)).unwrap_or_default();
        let notes = help + &self.mistake.map(|mistake| self.note("mistake", mistake)).unwrap_or_default();
        let control = field
            .custom
            .as_ref()
            .map_or_else(|| self.built_in(), |custom| self.custom(custom, &custom.template, None));
        let is_group = is_choice && !field.is_single_box();
        let outer = tag(if is_group { "fieldset" } else { "div" })
            .class(if self.mistake.is_some() { "field wrong" } else { "field" })
            .with("data-field", &field.name)
            .maybe("data-scripts", (!field.scripts.is_empty()).then(|| json!(field.scripts)));
        if is_group {
            let outer = outer.with("id", &id).maybe("aria-describedby", self.described_by());
            outer.all([tag("legend").html(caption), notes, control])
        } else if is_choice {
            outer.all([tag("label").class("choice").all([control, tag("span").html(caption)]), notes])
        } else {
            outer.all([tag("label").with("for", id).html(caption), notes, control])
        }
    }

    fn note(&self, kind: &str, text: &str) -> String {
        tag("p").class(kind).with("id", format!("{}-{kind}", id_of(self.slot.field))).lines(text)
    }

    fn described_by(&self) -> Option<String> {
        let field = self.slot.field;
        let notes = [
            ("help", field.help.is_some()),
            ("mistake", self.mistake.is_some()),
            ("file", self.slot.answer.file().is_some()),
        ];
        let ids: Vec<_> = notes
            .iter()
            .filter(|(_, is_there)| *is_there)
            .map(|(kind, _)| format!("{}-{kind}", id_of(field)))
            .collect();
        (!ids.is_empty()).then(|| ids.join(" "))
    }

    fn named(&self, element: &'static str) -> Tag {
        let field = self.slot.field;
        let format =
            (field.kind == FieldKind::Date).then(|| self.progress.form.wording.say(Message::DateFormat));
        tag(element)
            .with("id", id_of(field))
            .with("name", &field.name)
            .flag("required", field.rules.is_required && self.slot.answer.file().is_none())
            .maybe("placeholder", field.placeholder.as_deref().or(format))
            .maybe("autocomplete", field.autocomplete.as_ref())
            .maybe("aria-describedby", self.described_by())
            .maybe("aria-invalid", self.mistake.map(|_| true))
    }

    fn input(&self, kind: &str) -> Tag {
        self.named("input").with("type", kind)
    }

    fn built_in(&self) -> String {
        let (Slot { field, answer, .. }, wording) = (self.slot, &self.progress.form.wording);
        let (rules, text, kind) = (&field.rules, answer.text(), field.kind.name());
        match field.kind {
            // A parser drops the first line break, so this one keeps the answer's own.
            FieldKind::Textarea => self.named("textarea").with("rows", 4).text(&format!("\n{text}")),
            FieldKind::Select => {
                let empty = (String::new(), wording.say(Message::Choose).to_owned());
                let option = |(value, label): &(String, String)| {
                    tag("option").with("value", value).flag("selected", *value == text).text(label)
                };
                self.named("select").all([&empty].into_iter().chain(&field.options).map(option))
            }
            _ if field.is_single_box() => {
                self.input(kind).with("value", TICKED).flag("checked", !answer.is_empty()).void()
            }
            FieldKind::Radio | FieldKind::Checkbox => {
                let choice = |(value, label): &(String, String)| {
                    let input =
                        tag("input").with("type", kind).with("name", &field.name).with("value", value);
                    let input = input.flag("required", rules.is_required && field.kind == FieldKind::Radio);
                    tag("label").class("choice").all([
                        input.flag("checked", answer.parts().contains(value)).void(),
                        tag("span").text(label),
                    ])
                };
                field.options.iter().map(choice).collect()
            }
            FieldKind::File => self.file(),
            // The browser's own boxes for these drop or misread what is typed in another language.
            FieldKind::Number | FieldKind::Date => {
                let [min, max] =
                    [&rules.min, &rules.max].map(|bound| bound.as_ref().map(|bound| &bound.text));
                // Some phones have no minus on their decimal keys.
                let is_signed = rules.min.as_ref().is_some_and(|min| min.rank < 0.0);
                let is_date = field.kind == FieldKind::Date;
                self.input("text")
                    .maybe("inputmode", (!is_signed).then_some("decimal"))
                    .with("data-kind", kind)
                    .maybe("data-min", min)
                    .maybe("data-max", max)
                    .maybe("data-calendar", is_date.then(|| wording.say(Message::Calendar)))
                    .maybe(
                        "data-sample",
                        is_date.then(|| wording.language.date("2030-12-31", DateStyle::Short)),
                    )
                    .with("value", field.typed(answer, wording.language))
                    .void()
            }
            FieldKind::Email => self.input(kind).with("value", text).void(),
            _ => self.input("text").with("value", text).void(),
        }
    }

    fn file(&self) -> String {
        let (Slot { field, answer, .. }, wording) = (self.slot, &self.progress.form.wording);
        let most = field.rules.max_bytes.map_or(self.max_upload_bytes, |own| own.min(self.max_upload_bytes));
        let input = self
            .input("file")
            .maybe("accept", (!field.rules.endings.is_empty()).then(|| field.rules.endings.join(",")))
            .with("data-max-bytes", most)
            .with("data-too-large", wording.say_with(Message::FileSize, size_in_words(most)));
        let kept = answer.file().map(|file| {
            let remove = tag("input")
                .with("type", "checkbox")
                .with("name", "_remove")
                .with("value", &field.name)
                .void();
            self.note("file", &wording.say_with(Message::Uploaded, &file.name))
                + &tag("label")
                    .class("choice")
                    .all([remove, tag("span").text(wording.say(Message::RemoveFile))])
        });
        input.void() + &kept.unwrap_or_default()
    }

    /// `row` is one repetition of a part, with its number.
    fn custom(&self, custom: &CustomType, pieces: &[Piece], row: Option<(usize, &Settings)>) -> String {
        let Slot { field, answer, .. } = self.slot;
        let setting = |key: &str| row.and_then(|(_, row)| row.get(key)).or(custom.settings.get(key)).cloned();
        let own_value = row
            .and_then(|(_, row)| row.get("value"))
            .cloned()
            .or(field.is_single_box().then(|| TICKED.into()));
        let if_chosen = |word: &str| {
            own_value.as_ref().filter(|value| answer.parts().contains(value)).map(|_| word.to_owned())
        };
        let marker = |name: &str| match name {
            "SYS:Name" => Some(field.name.clone()),
            "SYS:Id" => {
                Some(row.map_or_else(|| id_of(field), |(index, _)| format!("{}-{index}", id_of(field))))
            }
            "SYS:Value" if custom.has_text_box && field.kind == FieldKind::Number => {
                Some(field.typed(answer, self.progress.form.wording.language))
            }
            "SYS:Value" => own_value.clone().or_else(|| Some(answer.text())),
            "SYS:Label" => Some(self.progress.label(field)),
            "SYS:Checked" => if_chosen("checked"),
            "SYS:Selected" => if_chosen("selected"),
            _ => setting(name.strip_prefix("USR:")?),
        };
        let piece = |piece: &Piece| match piece {
            Piece::Text(code) => code.source.clone(),
            Piece::Marker(name) => escape(&marker(name).unwrap_or_default()).into_owned(),
            Piece::Part(name, inner) => {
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
        pieces.iter().map(piece).collect()
    }
}
