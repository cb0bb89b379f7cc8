//! Converts the form and its pages.

use serde_json::{Value as Json, json};

use super::{
    conditions::Condition,
    converter::{Converter, Keys, set},
    finishers::Finishers,
    source::{ReadNodes, Source},
    variants::{add_condition, hide_fields_in_summaries},
};
use crate::{
    forms::{
        definition::{Repository, check_size, compile_form},
        template::escape_braces,
    },
    text::{Diagnostic, Position, yaml},
};

pub struct Conversion {
    /// It starts with the notes, as comments. `None` if the text is not a form.
    pub definition: Option<String>,
    /// What did not carry over, with its line in the original. An error means that the result needs mending.
    pub notes: Vec<Diagnostic>,
}

pub fn convert(text: &str) -> Conversion {
    let failed = |error| Conversion { definition: None, notes: vec![error] };
    let root = match check_size(text).and_then(|()| yaml::parse_tree(text)) {
        Ok(root) => root,
        Err(error) => return failed(error),
    };
    let read = ReadNodes::default();
    let source = read.root(&root);
    if source.at("renderables").items().is_empty() {
        return failed(Diagnostic::error(
            Position::START,
            "this is not a form of EXT:form, since it has no `renderables`",
        ));
    }
    let mut converter = Converter::default();
    let body = yaml::to_yaml(&converter.form(&source).into());
    let mut notes = converter.notes;
    notes.extend(read.unread(&root));
    let findings = compile_form(&body, &Repository::default(), None).diagnostics.into_iter();
    notes.extend(findings.map(|it| Diagnostic {
        position: Position::START,
        message: format!("in the result: {}", it.message),
        ..it
    }));
    notes.sort_by(|a, b| (a.position, &a.message).cmp(&(b.position, &b.message)));
    notes.dedup();
    let comment = |note: &Diagnostic| {
        let is_break = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
        format!(
            "# Line {} of the original: {}\n",
            note.position.line,
            note.with_hint().replace(is_break, " ")
        )
    };
    Conversion { definition: Some(notes.iter().map(comment).collect::<String>() + &body), notes }
}

/// The texts of the form itself.
fn form_texts(source: &Source<'_>) -> Json {
    let label = source.text("renderingOptions/submitButtonLabel").unwrap_or("Submit");
    json!({ "title": source.text("label").unwrap_or("Form"), "label": escape_braces(label) })
}

impl Converter {
    fn form(&mut self, source: &Source<'_>) -> Keys {
        for key in ["type", "identifier", "prototypeName"] {
            source.at(key).skip();
        }
        self.name_fields(source);
        let texts = form_texts(source);
        let finishers = self.form_variants(source, &texts);
        let mut pages = self.pages(source, &texts["label"]);
        let outputs =
            [json!({ "store": true })].into_iter().chain(finishers.outputs.into_iter().map(Json::from));
        pages
            .last_mut()
            .into_iter()
            .for_each(|last| set(last, "outputs", Some(outputs.clone().collect::<Json>())));
        if !finishers.thanks.is_empty() {
            let page = pages.push_mut(Keys::from_iter([("id".into(), self.new_name("thanks").into())]));
            set(page, "groups", Some(json!([{ "columns": [finishers.thanks] }])));
        }
        let mut form =
            Keys::from_iter([("title".into(), texts["title"].clone()), ("pages".into(), pages.into())]);
        set(&mut form, "outputPages", Some(finishers.output_pages).filter(|all| !all.is_empty()));
        set(&mut form, "translations", (!self.translations.is_empty()).then(|| json!(self.translations)));
        form
    }

    /// A variant's finishers replace the form's own, and a later variant's replace those of an earlier one.
    fn form_variants(&mut self, source: &Source<'_>, texts: &Json) -> Finishers {
        let as_json = |it: &Finishers| json!([it.outputs, it.output_pages, it.thanks]);
        let mut all = self.finishers(&source.at("finishers"), "mail");
        let own = as_json(&all);
        for (number, variant) in (1..).zip(self.limited(&source.at("variants"))) {
            let list = variant.at("finishers");
            match self.condition_of(&variant) {
                Some(Condition::Language(language)) => {
                    self.translate(&variant, language, texts, &form_texts(&source.with(&variant)), false);
                    if list.exists() {
                        let translated = as_json(&self.finishers(&list, "mail"));
                        self.translate(&variant, language, &own, &translated, false);
                    }
                }
                Some(Condition::Answers(code)) if list.exists() => {
                    let mut other = self.finishers(&list, &format!("variant-{number}-mail"));
                    for keys in all.outputs.iter_mut().chain(&mut all.thanks) {
                        add_condition(keys, &format!("not ({code})"));
                    }
                    other
                        .outputs
                        .iter_mut()
                        .chain(&mut other.thanks)
                        .for_each(|keys| set(keys, "condition", Some(code.as_str())));
                    all.outputs.extend(other.outputs);
                    all.output_pages.extend(other.output_pages);
                    all.thanks.extend(other.thanks);
                }
                Some(_) => {
                    self.leave_out(&variant, "this variant", "only the finishers can change with the answers")
                }
                None => {}
            }
        }
        all
    }

    fn pages(&mut self, form: &Source<'_>, submit_label: &Json) -> Vec<Keys> {
        let own_keys = |_: &mut Self, source: &Source<'_>| {
            let mut keys = Keys::new();
            set(&mut keys, "title", source.text("label").map(escape_braces));
            let labels = ["previous", "next"]
                .map(|it| source.text(&format!("renderingOptions/{it}ButtonLabel")).map(escape_braces));
            set(&mut keys, "label", Some(json!(labels)));
            keys
        };
        let mut pages = Vec::new();
        for source in form.at("renderables").items() {
            let Some(own) = self.with_variants(&source, &own_keys) else { continue };
            let id = self.new_name(source.text("identifier").unwrap_or("page"));
            let mut keys: Keys = [("id".into(), id.into())].into_iter().chain(own).collect();
            if pages.is_empty() && keys.shift_remove("condition").is_some() {
                self.note(&source, "the first page is always shown");
            }
            set(&mut keys, "groups", Some(self.groups(&source)));
            hide_fields_in_summaries(&mut keys);
            set(&mut keys, "summary", (source.text("type") == Some("SummaryPage")).then_some(true));
            pages.push(keys);
        }
        // The outputs need a page that every visitor passes.
        if pages.last().is_none_or(|last| last.contains_key("condition")) {
            let keys =
                [("id", self.new_name("summary").into()), ("summary", true.into()), ("groups", json!([]))];
            pages.push(keys.into_iter().map(|(key, value)| (key.into(), value)).collect());
        }
        let count = pages.len();
        for (index, page) in pages.iter_mut().enumerate() {
            let labels = page.shift_remove("label").unwrap_or_default();
            let next_label = if index + 1 == count { submit_label } else { &labels[1] };
            let button = |(action, label): (&str, &Json)| match label {
                Json::Null => json!({ "button": action }),
                _ => json!({ "button": action, "label": label }),
            };
            let buttons: Json = [("previous", &labels[0]), ("next", next_label)]
                .into_iter()
                .skip(usize::from(index == 0))
                .map(button)
                .collect();
            page.get_mut("groups")
                .and_then(Json::as_array_mut)
                .into_iter()
                .for_each(|it| it.push(json!({ "columns": [buttons] })));
        }
        pages
    }
}
