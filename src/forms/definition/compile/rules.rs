//! Compiles the validation rules of a field.

use std::collections::BTreeMap;

use regex::RegexBuilder;

use super::compiler::Compiler;
use crate::{
    forms::{
        definition::{
            model::{Bound, FieldKind, MAX_ANSWER_CHARS, Pattern, ValidationRules},
            source::{ElementDefinition, YamlString},
        },
        locale::Message,
        template::Expression,
    },
    text::Diagnostic,
};

const MAX_PATTERN_BYTES: usize = 2 << 20;
const DEFAULT_MAX_FILES: usize = 10;
const MAX_FILES: usize = 100;

impl Compiler<'_> {
    pub(super) fn rules(&mut self, kind: FieldKind, source: &ElementDefinition) -> ValidationRules {
        let messages = self.field_messages(source);
        let own_message = source.message.as_ref().map(|text| self.translator.text(text));
        let message =
            own_message.unwrap_or_else(|| self.messages.with(&messages).get(Message::Invalid).into());
        if let Some(step) = source.step.as_ref().filter(|step| !step.0.is_finite() || step.0 <= 0.0) {
            self.error(step.position, "`step` must be above 0");
        }
        if let Some(length) = source.max_length.as_ref().filter(|length| length.0 > MAX_ANSWER_CHARS) {
            self.error(
                length.position,
                format!("no answer can be longer than {MAX_ANSWER_CHARS} characters"),
            );
        }
        let [min, max] = [&source.min, &source.max].map(|bound| self.bound(kind, bound.as_ref()?));
        if let (Some(min), Some(max), Some(written)) = (&min, &max, &source.min)
            && min.sort_key > max.sort_key
        {
            self.error(written.position, "`min` is above `max`");
        }
        let ending = |given: &String| format!(".{}", given.trim_start_matches('.').to_lowercase());
        let mut rules = ValidationRules {
            is_required: source.required.unwrap_or(false),
            step: source.step.as_ref().map(|step| step.0),
            min_length: source.min_length.map_or(0, |length| length.0),
            max_length: source.max_length.as_ref().map(|length| length.0),
            patterns: source.pattern.iter().filter_map(|pattern| self.pattern(pattern, &message)).collect(),
            checks: source.check.iter().map(|check| (self.check(check), message.clone())).collect(),
            extensions: source.accept.iter().flatten().map(ending).collect(),
            max_bytes: source.max_kib.map(|kib| (kib.0 as usize) << 10),
            max_files: self.max_files(source),
            messages,
            min,
            max,
        };
        for more in source.checks.iter().flatten() {
            let message = self.translator.text(&more.message);
            match (&more.check, &more.pattern) {
                (Some(check), None) => rules.checks.push((self.check(check), message)),
                (None, Some(pattern)) => rules.patterns.extend(self.pattern(pattern, &message)),
                _ => self.error(more.position, "give either `check` or `pattern`"),
            }
        }
        rules
    }

    /// A check changes nothing that the page shows, so its fields need no live updates.
    fn check(&mut self, text: &YamlString) -> Expression {
        let variables = std::mem::take(&mut self.page_variables);
        let check = self.expression(text);
        self.page_variables = variables;
        check
    }

    fn field_messages(&mut self, source: &ElementDefinition) -> BTreeMap<Message, String> {
        let Some(all) = &source.messages else { return BTreeMap::new() };
        if !all.keys().all(|key| key.is_about_an_answer()) {
            let error = Diagnostic::error(all.position, "a field has only messages about its answer");
            self.report(error.hint("such as required, invalid, email, min, maxLength or fileType"));
        }
        all.iter().map(|(key, text)| (*key, self.translator.text(text))).collect()
    }

    fn max_files(&mut self, source: &ElementDefinition) -> usize {
        let is_multiple = source.multiple == Some(true);
        if let Some(max) =
            source.max_files.as_ref().filter(|max| !is_multiple || !(1..=MAX_FILES).contains(&max.0))
        {
            self.error(
                max.position,
                format!("`maxFiles` goes with `multiple: true`, and is from 1 to {MAX_FILES}"),
            );
        }
        if is_multiple { source.max_files.as_ref().map_or(DEFAULT_MAX_FILES, |max| max.0) } else { 1 }
    }

    fn bound(&mut self, kind: FieldKind, text: &YamlString) -> Option<Bound> {
        let sort_key = kind.sort_key(text);
        if sort_key.is_none() && kind != FieldKind::Static {
            self.error(
                text.position,
                "`min` and `max` are a number on a number field, YYYY-MM-DD on a date field, and HH:MM on a time field",
            );
        }
        Some(Bound { text: text.value.clone(), sort_key: sort_key? })
    }

    pub(super) fn pattern(&mut self, text: &YamlString, message: &str) -> Option<Pattern> {
        let built = RegexBuilder::new(&format!("^(?:{})$", text.value)).size_limit(MAX_PATTERN_BYTES).build();
        let regex = built.map_err(|error| {
            let error = error.to_string();
            let cause = error.lines().last().unwrap_or_default().trim_start_matches("error: ");
            self.error(text.position, format!("this is not a regular expression: {cause}"));
        });
        Some(Pattern { regex: regex.ok()?, message: message.to_owned() })
    }
}
