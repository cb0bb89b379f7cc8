//! One instance of a field, and the parsing and validation of its answers.

use std::collections::BTreeMap;

use minijinja::Value;
use regex::Regex;

use super::script::Script;
use crate::forms::{
    definition::source::Preload,
    locale::{DateStyle, FormLanguage, Message, Messages, Unreadable, iso_date},
    template::{Expression, Template, markers::Segment},
    values::{Answer, CHECKED, address, clean},
};

/// Below the limit of a spreadsheet cell.
pub const MAX_ANSWER_CHARS: usize = 16_000;
/// Above this, a double cannot represent every integer.
const MAX_NUMBER: f64 = 1e15;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FieldKind {
    #[default]
    Text,
    Textarea,
    Email,
    Number,
    Date,
    Select,
    Radio,
    Checkbox,
    File,
    Hidden,
    Static,
}

#[derive(Default)]
pub struct Field {
    pub name: String,
    pub kind: FieldKind,
    /// Its index among the field's instances.
    pub instance: usize,
    /// Selects this instance.
    pub condition: Option<Expression>,
    pub label: Option<Template>,
    pub help: Option<Template>,
    pub placeholder: Option<String>,
    pub autocomplete: Option<String>,
    /// Each value with its label.
    pub options: Vec<(String, String)>,
    pub default: Option<String>,
    pub input: Option<Expression>,
    pub preload: Option<Preload>,
    pub rules: ValidationRules,
    pub custom: Option<CustomType>,
    pub scripts: Vec<Script>,
}

#[derive(Default)]
pub struct ValidationRules {
    pub is_required: bool,
    pub min: Option<Bound>,
    pub max: Option<Bound>,
    pub step: Option<f64>,
    pub min_length: usize,
    pub max_length: Option<usize>,
    pub patterns: Vec<Pattern>,
    pub check: Option<(Expression, String)>,
    /// File extensions, in lower case and with the dot.
    pub extensions: Vec<String>,
    pub max_bytes: Option<usize>,
}

pub struct Bound {
    pub text: String,
    pub sort_key: f64,
}

pub struct Pattern {
    pub regex: Regex,
    pub message: String,
}

/// A field type from the repository, with this field's settings.
pub struct CustomType {
    pub template: Vec<Segment>,
    /// Other controls, such as a slider, post a number as it is stored.
    pub has_text_box: bool,
    pub settings: BTreeMap<String, String>,
    pub repeat: BTreeMap<String, Vec<BTreeMap<String, String>>>,
}

impl FieldKind {
    pub const ALL: [(&str, Self); 11] = [
        ("text", Self::Text),
        ("textarea", Self::Textarea),
        ("email", Self::Email),
        ("number", Self::Number),
        ("date", Self::Date),
        ("select", Self::Select),
        ("radio", Self::Radio),
        ("checkbox", Self::Checkbox),
        ("file", Self::File),
        ("hidden", Self::Hidden),
        ("static", Self::Static),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|(known, _)| *known == name).map(|(_, kind)| *kind)
    }

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].0
    }

    /// A number or date as a comparable value. `None` if the text is neither.
    pub fn sort_key(self, text: &str) -> Option<f64> {
        match self {
            Self::Number => text.parse().ok().filter(|number: &f64| number.abs() < MAX_NUMBER),
            Self::Date => {
                let date = iso_date(text)?;
                Some(f64::from(date.year()) * 400.0 + f64::from(date.day_of_year()))
            }
            _ => None,
        }
    }

    /// Formats a stored value for people.
    pub fn show(self, stored: &str, language: FormLanguage, style: DateStyle) -> String {
        match self {
            Self::Number => language.number(stored),
            Self::Date => language.date(stored, style),
            _ => stored.to_owned(),
        }
    }

    fn parse(self, typed: &str, language: FormLanguage) -> Result<String, Unreadable> {
        match self {
            Self::Number => language.read_number(typed),
            Self::Date => language.read_date(typed),
            _ => Ok(typed.to_owned()),
        }
    }
}

impl Field {
    /// Scripts may set a hidden field, unless the form gives it a value.
    pub fn is_editable(&self) -> bool {
        match self.kind {
            FieldKind::Static => false,
            FieldKind::Hidden => self.input.is_none() && self.preload.is_none() && self.default.is_none(),
            _ => true,
        }
    }

    pub fn is_single_checkbox(&self) -> bool {
        self.kind == FieldKind::Checkbox && self.options.is_empty()
    }

    pub fn posts_stored_values(&self) -> bool {
        self.custom.as_ref().is_some_and(|custom| !custom.has_text_box)
    }

    /// Parses the values that a visitor has posted.
    pub fn read_typed<'a>(
        &self,
        values: impl IntoIterator<Item = &'a str>,
        language: FormLanguage,
    ) -> Answer {
        match self.read(values) {
            Answer::Text(text) if self.posts_stored_values() && self.kind.sort_key(&text).is_some() => {
                Answer::Text(text)
            }
            Answer::Text(typed) if !typed.is_empty() => {
                self.kind.parse(&typed, language).map_or(Answer::Unreadable { typed }, Answer::Text)
            }
            other => other,
        }
    }

    /// The text for its input, which `read_typed` parses back to the same answer.
    pub fn typed(&self, answer: &Answer, language: FormLanguage) -> String {
        match answer {
            Answer::Text(stored) => self.kind.show(stored, language, DateStyle::Short),
            other => other.text(),
        }
    }

    /// Builds an answer from values in stored format.
    pub fn read<'a>(&self, values: impl IntoIterator<Item = &'a str>) -> Answer {
        let mut values: Vec<_> = values.into_iter().map(clean).filter(|value| !value.is_empty()).collect();
        if self.is_single_checkbox() {
            let is_checked =
                values.last().is_some_and(|value| !["0", "no", "false"].contains(&value.as_str()));
            return Answer::Text(if is_checked { CHECKED.into() } else { String::new() });
        }
        if self.kind != FieldKind::Checkbox {
            return Answer::Text(values.pop().unwrap_or_default());
        }
        values.sort_by_cached_key(|value| self.options.iter().position(|(option, _)| option == value));
        values.dedup();
        Answer::List(values)
    }

    /// An answer as expressions see it.
    pub fn value_of(&self, answer: &Answer) -> Value {
        match self.kind {
            _ if self.is_single_checkbox() => (!answer.is_empty()).into(),
            FieldKind::Checkbox => answer.parts().iter().collect(),
            FieldKind::Number if matches!(answer, Answer::Unreadable { .. }) => ().into(),
            FieldKind::Number => match self.kind.sort_key(&answer.text()) {
                Some(number) if number.fract() == 0.0 => (number as i64).into(),
                number => number.into(),
            },
            _ => answer.text().into(),
        }
    }

    /// An answer as shown to the visitor, with the labels of its options.
    pub fn display_choice(&self, answer: &Answer, messages: &Messages) -> String {
        if self.is_single_checkbox() {
            return messages.get(if answer.is_empty() { Message::No } else { Message::Yes }).to_owned();
        }
        let label =
            |value| self.options.iter().find(|(option, _)| option == value).map_or(value, |(_, label)| label);
        answer.parts().iter().map(|value| label(value).as_str()).collect::<Vec<_>>().join(", ")
    }

    /// Returns the validation error. Skips the checks that need other answers.
    pub fn validate(&self, answer: &Answer, messages: &Messages) -> Option<String> {
        let rules = &self.rules;
        let text = answer.text();
        let get = |message| Some(messages.get(message).to_owned());
        let is_offered = |value: &String| self.options.iter().any(|(option, _)| option == value);
        let length = text.chars().count();
        let max_length = rules.max_length.unwrap_or(MAX_ANSWER_CHARS);
        match self.kind {
            _ if answer.is_empty() => return get(Message::Required).filter(|_| rules.is_required),
            _ if !self.options.is_empty() => {
                return get(Message::Choice).filter(|_| !answer.parts().iter().all(is_offered));
            }
            FieldKind::File => {
                return answer
                    .file()
                    .and_then(|file| self.validate_file(&file.name, file.bytes, usize::MAX, messages));
            }
            _ if length > max_length => return Some(messages.format(Message::MaxLength, max_length)),
            _ if length < rules.min_length => {
                return Some(messages.format(Message::MinLength, rules.min_length));
            }
            FieldKind::Email if !address::is_deliverable(&text) => return get(Message::Email),
            FieldKind::Text if text.contains('\n') => return get(Message::Invalid),
            _ => {}
        }
        let unmatched = || rules.patterns.iter().find(|pattern| !pattern.regex.is_match(&text));
        self.validate_range(answer, messages).or_else(|| Some(unmatched()?.message.clone()))
    }

    /// `max` is the gateway's own limit.
    pub fn validate_file(&self, name: &str, bytes: usize, max: usize, messages: &Messages) -> Option<String> {
        let extensions = &self.rules.extensions;
        let max = self.rules.max_bytes.map_or(max, |own| own.min(max));
        if !extensions.is_empty() && !extensions.iter().any(|ending| name.to_lowercase().ends_with(ending)) {
            return Some(messages.format(Message::FileType, extensions.join(", ")));
        }
        (bytes > max).then(|| messages.format(Message::FileSize, format_size(max)))
    }

    fn validate_range(&self, answer: &Answer, messages: &Messages) -> Option<String> {
        let [malformed, below, above] = match self.kind {
            FieldKind::Number => [Message::Number, Message::Min, Message::Max],
            FieldKind::Date => [Message::Date, Message::Earliest, Message::Latest],
            _ => return None,
        };
        let text = answer.text();
        let language = messages.language;
        let Some(sort_key) =
            self.kind.sort_key(&text).filter(|_| !matches!(answer, Answer::Unreadable { .. }))
        else {
            return Some(match self.kind.parse(&text, language) {
                Err(Unreadable::Ambiguous([a, b])) => {
                    messages.format(Message::Ambiguous, format!("{a} {} {b}", messages.get(Message::Or)))
                }
                _ => messages.format(malformed, language.date("2030-12-31", DateStyle::Short)),
            });
        };
        let get = |message, stored: &str| {
            messages.format(message, self.kind.show(stored, language, DateStyle::Short))
        };
        let ValidationRules { min, max, step, .. } = &self.rules;
        let is_off_step = |step: &f64| {
            let steps = (sort_key - min.as_ref().map_or(0.0, |min| min.sort_key)) / step;
            (steps - steps.round()).abs() > 1e-6
        };
        (min.as_ref().filter(|min| sort_key < min.sort_key).map(|min| get(below, &min.text)))
            .or_else(|| max.as_ref().filter(|max| sort_key > max.sort_key).map(|max| get(above, &max.text)))
            .or_else(|| step.filter(is_off_step).map(|step| get(Message::Step, &step.to_string())))
    }
}

pub fn format_size(bytes: usize) -> String {
    if bytes >= 1 << 20 && bytes.is_multiple_of(1 << 20) {
        format!("{} MB", bytes >> 20)
    } else {
        format!("{} KB", bytes.div_ceil(1 << 10))
    }
}
