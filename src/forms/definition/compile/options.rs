//! Compiles the options of a field: as written, from a database, or the countries.

use super::compiler::Compiler;
use crate::{
    forms::{
        definition::{
            model::{FieldKind, OptionSource},
            source::{ElementDefinition, OptionsFrom},
        },
        values::clean,
    },
    text::{Position, excerpt, yaml::Located},
};

type Options = Vec<(String, String)>;

pub(super) fn option_source(from: &Located<OptionsFrom>) -> Option<OptionSource> {
    match (from.pages, &from.value.value, &from.lookup) {
        (Some(uid), column, None) => {
            let column = column.as_ref().map_or("uid".into(), |column| column.to_lowercase());
            Some(OptionSource::Pages { uid: uid.0, column })
        }
        (None, None, Some(name)) => Some(OptionSource::Lookup(name.value.clone())),
        _ => None,
    }
}

impl Compiler<'_> {
    /// Each value with its label.
    pub(super) fn options(&mut self, kind: FieldKind, source: &ElementDefinition, at: Position) -> Options {
        let written = source.options.clone().unwrap_or_default().0.into_iter();
        let repeated = source.repeat.iter().flat_map(|rows| rows.values().flatten()).filter_map(|row| {
            Some((row.get("value")?.clone(), row.get("label").or(row.get("value"))?.clone()))
        });
        let all = written.chain(repeated).map(|(value, label)| (clean(&value), self.translator.text(&label)));
        let options: Options = all.collect();
        if options.iter().any(|(_, label)| label.contains("{{")) {
            self.warn_of_template(at);
        }
        match &source.options_from {
            Some(from) if !options.is_empty() || kind == FieldKind::Country => {
                self.error(
                    from.position,
                    "`optionsFrom` does not go with `options`, or with a country field",
                );
                options
            }
            Some(from) => self.options_from(from).unwrap_or_default(),
            None if kind == FieldKind::Country => self.countries(options, at),
            None => options,
        }
    }

    fn options_from(&mut self, from: &Located<OptionsFrom>) -> Option<Options> {
        let Some(source) = option_source(from) else {
            self.error(from.position, "`optionsFrom` takes `pages`, perhaps with `value`, or `lookup`");
            return None;
        };
        from.value.value.iter().for_each(|column| self.check_column(column));
        from.lookup.iter().for_each(|name| self.check_lookup(name, 0));
        self.option_sources.insert(source.clone());
        let list = self.option_lists.get(&source)?;
        Some(list.iter().map(|(value, label)| (value.clone(), self.translator.text(label))).collect())
    }

    /// All countries, or those with the written codes.
    fn countries(&mut self, written: Options, at: Position) -> Options {
        let all = self.messages.language.countries();
        if written.is_empty() {
            return all.to_vec();
        }
        let named = |(code, label): (String, String)| {
            let found = all.iter().find(|(known, _)| *known == code);
            if found.is_none() {
                self.error(at, format!("`{}` is not the code of a country, such as DE", excerpt(&code)));
            }
            if label == code { found.cloned() } else { Some((code, label)) }
        };
        written.into_iter().filter_map(named).collect()
    }
}
