//! The state of one conversion, and the helpers that all its steps use.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Map, Value as Json};

use super::source::Source;
use crate::{
    forms::{definition::is_reserved, template::escape_braces},
    text::{Diagnostic, excerpt},
};

/// Each variant repeats the work for its element, and each mail lists all uploads.
const MAX_LIST_ITEMS: usize = 32;

pub type Keys = Map<String, Json>;

#[derive(Default)]
pub struct Converter {
    /// By their identifiers.
    pub fields: BTreeMap<String, KnownField>,
    /// The names and ids that have been given out.
    taken: BTreeSet<String>,
    pub translations: BTreeMap<&'static str, Keys>,
    pub notes: Vec<Diagnostic>,
}

pub struct KnownField {
    pub name: String,
    /// Our type.
    pub kind: &'static str,
    pub is_single_checkbox: bool,
    pub position: usize,
}

impl Converter {
    pub fn note(&mut self, source: &Source<'_>, message: impl Into<String>) {
        self.notes.push(Diagnostic::warning(source.position(), message));
    }

    /// Also covers everything inside it.
    pub fn leave_out(&mut self, source: &Source<'_>, what: &str, reason: &str) {
        self.note(source, format!("{what} is left out: {reason}"));
        source.skip();
    }

    /// The items of a list of variants or finishers.
    pub fn limited<'a>(&mut self, list: &Source<'a>) -> Vec<Source<'a>> {
        let items = list.items();
        if items.len() <= MAX_LIST_ITEMS {
            return items;
        }
        list.skip();
        self.notes.push(Diagnostic::error(
            list.position(),
            format!("this list is longer than the limit of {MAX_LIST_ITEMS}, and is left out"),
        ));
        Vec::new()
    }

    /// A valid name for a field or a page, which no other has.
    pub fn new_name(&mut self, identifier: &str) -> String {
        let ascii = deunicode::deunicode(identifier).replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let prefix = if ascii.starts_with(|c: char| c.is_ascii_alphabetic()) && !is_reserved(&ascii) {
            ""
        } else {
            "field_"
        };
        let stem: String = prefix.chars().chain(ascii.chars()).take(56).collect();
        let name = if self.taken.contains(&stem) { format!("{stem}_{}", self.taken.len()) } else { stem };
        if self.taken.insert(name.clone()) { name } else { self.new_name(&format!("f{name}")) }
    }

    /// A finisher's text, in which `{identifier}` stands for an answer.
    pub fn template(&mut self, source: &Source<'_>) -> Option<String> {
        source.own_text().map(|text| self.template_of(text, source))
    }

    pub fn template_of(&mut self, text: &str, source: &Source<'_>) -> String {
        let mut result = String::new();
        let mut rest = text;
        while let Some((before, after)) = rest.split_once('}') {
            let (own, identifier) = before.rsplit_once('{').unwrap_or((before, ""));
            match self.fields.get(identifier) {
                Some(field) => result += &format!("{}{{{{ {} }}}}", escape_braces(own), field.name),
                None => {
                    if !identifier.is_empty() {
                        self.note(
                            source,
                            format!("`{{{}}}` is not a field, and stays as text", excerpt(identifier)),
                        );
                    }
                    result += &escape_braces(&format!("{before}}}"));
                }
            }
            rest = after;
        }
        result + &escape_braces(rest)
    }
}

/// Sets the key if there is a value.
pub fn set(keys: &mut Keys, key: &str, value: Option<impl Into<Json>>) {
    keys.extend(value.map(|value| (key.to_owned(), value.into())));
}
