//! Translates texts while a form is compiled, and notes which translations were used.

use std::{cell::RefCell, collections::BTreeMap};

use indexmap::IndexSet;

use crate::{
    forms::{
        definition::source::{FormDefinition, YamlString},
        locale::{FormLanguage, Message, Messages},
    },
    text::{Diagnostic, excerpt},
};

pub struct Translator<'a> {
    source: &'a FormDefinition,
    language: FormLanguage,
    /// By the trimmed text, since a block of text ends with a line break.
    translations: BTreeMap<&'a str, &'a YamlString>,
    /// Every text that could be translated.
    texts: RefCell<IndexSet<String>>,
    /// Without translations, nothing needs `texts`.
    pub notes_texts: bool,
    has_filter: bool,
}

impl<'a> Translator<'a> {
    pub fn new(source: &'a FormDefinition, language: FormLanguage) -> Self {
        let all = source.translations.get(&language).into_iter().flatten();
        let translations: BTreeMap<_, _> =
            all.filter(|(_, to)| !to.is_empty()).map(|(from, to)| (from.trim(), to)).collect();
        let notes_texts = !translations.is_empty();
        Self { source, language, translations, notes_texts, texts: RefCell::default(), has_filter: false }
    }

    pub fn located<'t>(&self, text: &'t YamlString) -> &'t YamlString
    where
        'a: 't,
    {
        self.find(text).unwrap_or(text)
    }

    pub fn text(&self, text: &str) -> String {
        self.find(text).map_or(text, |found| found).to_owned()
    }

    /// A built-in message can be translated like a text of the form.
    pub fn messages(&self) -> Messages {
        let replacement = |(key, built_in): (&Message, &String)| {
            let own = self.source.messages.get(key);
            let text = self.find(own.unwrap_or(built_in)).map(|found| &found.value).or(own)?;
            Some((*key, text.clone()))
        };
        let replaced = self.source.language.built_in_messages().iter().filter_map(replacement).collect();
        Messages { language: self.language, replaced }
    }

    /// The filter `translate` can ask for any text.
    pub fn note_code(&mut self, code: &str) {
        self.has_filter |= code.split('|').skip(1).any(|rest| rest.trim_start().starts_with("translate"));
    }

    pub fn for_filter(&self) -> BTreeMap<String, String> {
        let all = self.translations.iter().filter(|_| self.has_filter);
        all.map(|(from, to)| ((*from).to_owned(), to.value.clone())).collect()
    }

    pub fn into_texts(self) -> IndexSet<String> {
        self.texts.into_inner()
    }

    /// A translation is left behind when its text is changed.
    pub fn unused(&self) -> Vec<Diagnostic> {
        let texts = self.texts.borrow();
        let unused = self.translations.iter().filter(|(from, _)| !self.has_filter && !texts.contains(**from));
        let warning = |(from, to): (&&str, &&YamlString)| {
            Diagnostic::warning(to.position, format!("the form has no text `{}` to translate", excerpt(from)))
                .suggest(from, texts.iter().map(String::as_str))
        };
        unused.take(20).map(warning).collect()
    }

    fn find(&self, text: &str) -> Option<&'a YamlString> {
        if self.notes_texts {
            self.texts.borrow_mut().insert(text.trim().to_owned());
        }
        self.translations.get(text.trim()).copied()
    }
}
