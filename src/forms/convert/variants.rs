//! Converts variants. Each is converted like its element, and then compared with it: what differs becomes a
//! translation, or an instance with a condition.

use serde_json::Value as Json;

use super::{
    conditions::Condition,
    converter::{Converter, Keys, set},
    source::Source,
};
use crate::{forms::locale::FormLanguage, text::excerpt};

/// The keys whose values people read. All values of `options` and `messages` are such texts too.
const TEXT_KEYS: [&str; 11] = [
    "label",
    "title",
    "help",
    "placeholder",
    "text",
    "html",
    "subject",
    "fromName",
    "message",
    "options",
    "messages",
];

impl Converter {
    /// `build` converts the element itself. `None` if it is never shown. For anything but a field, the caller
    /// must pass the result to [`hide_fields_in_summaries`].
    pub(super) fn with_variants(
        &mut self,
        source: &Source<'_>,
        build: &dyn Fn(&mut Self, &Source<'_>) -> Keys,
    ) -> Option<Keys> {
        let mut keys = build(self, source);
        let base = keys.clone();
        let is_field = keys.contains_key("field");
        // Each is the whole condition so far.
        let mut is_shown = source.flag("renderingOptions/enabled").unwrap_or(true).to_string();
        let mut instances = Vec::new();
        for variant in self.limited(&source.at("variants")) {
            let Some(condition) = self.condition_of(&variant) else { continue };
            let enabled = variant.flag("renderingOptions/enabled");
            let changed = build(self, &source.with(&variant));
            let is_same = changed == base;
            match condition {
                Condition::Language(language) if enabled.is_none() => {
                    self.translate(&variant, language, &base.clone().into(), &changed.into(), false);
                }
                Condition::InSummary if is_same && enabled == Some(false) => {
                    set(&mut keys, "summary", Some(false))
                }
                Condition::Answers(code) => {
                    is_shown = match (enabled, is_shown.as_str()) {
                        (None, _) | (Some(true), "true") | (Some(false), "false") => is_shown,
                        (Some(true), "false") => code.clone(),
                        (Some(false), "true") => format!("not ({code})"),
                        (Some(true), earlier) => format!("({code}) or ({earlier})"),
                        (Some(false), earlier) => format!("not ({code}) and ({earlier})"),
                    };
                    if is_field && !is_same {
                        let own = changed.into_iter().filter(|(key, value)| base.get(key) != Some(value));
                        instances
                            .insert(0, [("condition".into(), code.into())].into_iter().chain(own).collect());
                    } else if !is_same {
                        self.note(
                            &variant,
                            "only a field's texts can change with the answers, so these stay as they are",
                        );
                    }
                }
                _ => self.leave_out(
                    &variant,
                    "this variant",
                    "a language can only change texts, and a summary only hide a field",
                ),
            }
        }
        if instances.len() > 1 {
            self.note(
                &source.at("variants"),
                "where several of these variants match, only the last one is used",
            );
        }
        instances.extend((!instances.is_empty()).then(|| Json::from(Keys::new())));
        set(&mut keys, "instances", (!instances.is_empty()).then_some(instances));
        if is_shown == "false" {
            self.leave_out(source, "this", "it is not enabled");
            return None;
        }
        set(&mut keys, "condition", (is_shown != "true").then_some(is_shown));
        Some(keys)
    }

    pub(super) fn condition_of(&mut self, variant: &Source<'_>) -> Option<Condition> {
        variant.at("identifier").skip();
        let text = variant.text("condition").unwrap_or_default();
        let condition = self.condition(text);
        if condition.is_none() {
            self.leave_out(
                variant,
                "this variant",
                &format!("its condition `{}` has no equivalent", excerpt(text)),
            );
        }
        condition
    }

    pub(super) fn translate(
        &mut self,
        variant: &Source<'_>,
        language: FormLanguage,
        from: &Json,
        to: &Json,
        is_text: bool,
    ) {
        match (from, to) {
            _ if from == to => {}
            (Json::String(text), Json::String(_)) if is_text && !text.is_empty() => {
                let known =
                    self.translations.entry(language.tag()).or_default().entry(text).or_insert(to.clone());
                if known != to {
                    self.note(
                        variant,
                        format!("`{}` has another translation already, which is used", excerpt(text)),
                    );
                }
            }
            (Json::Object(old), Json::Object(new)) => {
                for (key, value) in new {
                    let is_text = is_text || TEXT_KEYS.contains(&key.as_str());
                    self.translate(variant, language, old.get(key).unwrap_or(&Json::Null), value, is_text);
                }
            }
            (Json::Array(old), Json::Array(new)) if old.len() == new.len() => {
                old.iter()
                    .zip(new)
                    .for_each(|(from, to)| self.translate(variant, language, from, to, is_text));
            }
            _ => {
                let what = excerpt(&to.to_string());
                self.note(
                    variant,
                    format!("{what} is left out: a language can only translate a text that the form has"),
                );
            }
        }
    }
}

/// Only a field can be left out of summaries, so this moves the key from anything else to the fields in it.
pub fn hide_fields_in_summaries(keys: &mut Keys) {
    fn hide(value: &mut Json) {
        match value {
            Json::Object(field) if field.contains_key("field") => set(field, "summary", Some(false)),
            Json::Object(keys) => keys.values_mut().for_each(hide),
            Json::Array(items) => items.iter_mut().for_each(hide),
            _ => {}
        }
    }
    if keys.shift_remove("summary").is_some() {
        keys.values_mut().for_each(hide);
    }
}

/// Makes an element or an output also depend on `code`.
pub fn add_condition(keys: &mut Keys, code: &str) {
    let both = keys.get("condition").and_then(Json::as_str).map(|own| format!("({code}) and ({own})"));
    set(keys, "condition", Some(both.unwrap_or_else(|| code.into())));
}
