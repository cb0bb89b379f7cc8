//! One instance of a field, and the parsing of its answers.

use std::collections::BTreeMap;

use minijinja::Value;
use regex::Regex;

use super::script::Script;
use crate::forms::{
    definition::source::Preload,
    locale::{DateStyle, FormLanguage, Message, Messages, Unreadable, iso_date, read_time},
    template::{Expression, Template, markers::Segment},
    values::{Answer, CHECKED, StoredFile, clean},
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
    Tel,
    Url,
    Time,
    Country,
}

#[derive(Default)]
pub struct Field {
    /// In a repeating group, such as `participants.2.age`.
    pub name: String,
    /// In a repeating group, such as "Participant 2".
    pub row_label: Option<String>,
    /// Whether it is the hidden field that holds the number of rows of a repeating group.
    pub counts_rows: bool,
    pub is_multiple: bool,
    pub is_left_out_of_summaries: bool,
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
    /// Whether a database gives the options. There may then be none.
    pub has_option_source: bool,
    pub option_source: Option<OptionSource>,
    pub default: Option<String>,
    pub input: Option<Expression>,
    pub preload: Option<Preload>,
    pub rules: ValidationRules,
    pub custom: Option<CustomType>,
    pub scripts: Vec<Script>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum OptionSource {
    Pages { uid: u32, column: String },
    Lookup(String),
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
    pub checks: Vec<(Expression, String)>,
    pub messages: BTreeMap<Message, String>,
    /// File extensions, in lower case and with the dot.
    pub extensions: Vec<String>,
    pub max_bytes: Option<usize>,
    pub max_files: usize,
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
    pub const ALL: [(&str, Self); 15] = [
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
        ("tel", Self::Tel),
        ("url", Self::Url),
        ("time", Self::Time),
        ("country", Self::Country),
    ];

    /// These types are younger than the repository, so an item may have their name. It is then used instead.
    pub fn can_be_replaced(self) -> bool {
        matches!(self, Self::Tel | Self::Url | Self::Time | Self::Country)
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|(known, _)| *known == name).map(|(_, kind)| *kind)
    }

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].0
    }

    /// A number, date or time as a comparable value. `None` if the text is none of them.
    pub fn sort_key(self, text: &str) -> Option<f64> {
        match self {
            Self::Number => text.parse().ok().filter(|number: &f64| number.abs() < MAX_NUMBER),
            Self::Date => {
                let date = iso_date(text)?;
                Some(f64::from(date.year()) * 400.0 + f64::from(date.day_of_year()))
            }
            Self::Time => read_time(text).filter(|stored| stored == text)?.replace(':', "").parse().ok(),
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

    pub(super) fn parse(self, typed: &str, language: FormLanguage) -> Result<String, Unreadable> {
        match self {
            Self::Number => language.read_number(typed),
            Self::Date => language.read_date(typed),
            Self::Time => read_time(typed).ok_or(Unreadable::Malformed),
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
        self.kind == FieldKind::Checkbox && !self.has_options()
    }

    pub fn has_options(&self) -> bool {
        self.has_option_source || !self.options.is_empty()
    }

    /// Whether its answer is a list of options.
    pub fn is_list(&self) -> bool {
        self.has_options() && (self.kind == FieldKind::Checkbox || self.is_multiple)
    }

    /// Whether code always gets its value as a string.
    pub fn is_text(&self) -> bool {
        let is_computed = self.input.is_some() && !self.is_editable();
        !is_computed && !self.counts_rows && self.value_of(&Answer::default()).as_str().is_some()
    }

    /// For the field that counts a group's rows. An invalid answer gives the nearest valid number.
    pub fn row_count(&self, answer: &Answer) -> usize {
        let [min, max] =
            [&self.rules.min, &self.rules.max].map(|it| it.as_ref().map_or(0, |it| it.sort_key as usize));
        answer.text().parse().unwrap_or(0).max(min).min(max)
    }

    /// `limit` is the gateway's own.
    pub fn max_file_bytes(&self, limit: usize) -> usize {
        self.rules.max_bytes.map_or(limit, |own| own.min(limit))
    }

    /// What a post sends to remove one of its files.
    pub fn removal_of(&self, file: &StoredFile) -> String {
        if self.is_multiple { format!("{}/{}", self.name, file.id) } else { self.name.clone() }
    }

    /// Its name within its row, if it is in a repeating group.
    pub fn short_name(&self) -> &str {
        self.name.rsplit('.').next().unwrap_or_default()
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
        if !self.is_list() {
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
            _ if self.is_list() || self.is_multiple => answer.parts().iter().collect(),
            FieldKind::Number if matches!(answer, Answer::Unreadable { .. }) => ().into(),
            FieldKind::Number => self.kind.sort_key(&answer.text()).map_or(().into(), number_value),
            _ => answer.text().into(),
        }
    }

    /// An answer as shown to the visitor, with the labels of its options. Empty if the field is no choice.
    pub fn option_labels(&self, answer: &Answer, messages: &Messages) -> Vec<String> {
        if self.is_single_checkbox() {
            return vec![messages.get(if answer.is_empty() { Message::No } else { Message::Yes }).to_owned()];
        }
        let label = |value: &String| {
            self.options.iter().find(|(option, _)| option == value).map_or(value, |(_, label)| label).clone()
        };
        if self.options.is_empty() { Vec::new() } else { answer.parts().iter().map(label).collect() }
    }
}

/// A whole number becomes an integer, which `range` and indexes need.
pub fn number_value(number: f64) -> Value {
    if number.fract() == 0.0 { (number as i64).into() } else { number.into() }
}
