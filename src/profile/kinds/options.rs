//! Reads the options below `special`.

use std::ops::RangeInclusive;

use indexmap::IndexMap;

use crate::{
    profile::reader::PropertyReader,
    text::{Diagnostic, Position, excerpt},
    typoscript::Node,
};

/// As in `special.prev.fields.title`, and one more to warn of.
const MAX_DEPTH: usize = 4;

struct Written {
    node: Node,
    is_read: bool,
}

pub struct KindOptions<'r, 'a> {
    reader: &'r mut PropertyReader<'a>,
    /// The options that have a value, by their names without `special.`.
    written: IndexMap<String, Written>,
    /// Of `special` itself.
    position: Position,
}

impl<'r, 'a> KindOptions<'r, 'a> {
    pub(super) fn new(reader: &'r mut PropertyReader<'a>, parameters: &Node) -> Self {
        let special = reader.property(parameters, "special");
        let position = special.as_ref().unwrap_or(parameters).position;
        let mut options = Self { reader, written: IndexMap::new(), position };
        if let Some(special) = special {
            options.collect(&special, "", MAX_DEPTH);
        }
        options
    }

    fn collect(&mut self, parent: &Node, prefix: &str, depth: usize) {
        for (name, _) in parent.children().filter(|_| depth > 0) {
            let Some(node) = self.reader.property(parent, name) else { continue };
            let name = format!("{prefix}{}", excerpt(name));
            if node.text().is_some() {
                self.written.insert(name.clone(), Written { node: node.clone(), is_read: false });
            }
            self.collect(&node, &format!("{name}."), depth - 1);
        }
    }

    /// Returns the options that were read, and warns about the others.
    pub(super) fn finish(self, known: impl Iterator<Item = &'static str>) -> Vec<(String, String)> {
        let known: Vec<_> = known.map(|name| format!("special.{name}")).collect();
        let known: Vec<_> = known.iter().map(String::as_str).collect();
        let mut read = Vec::new();
        for (name, Written { node, is_read }) in self.written {
            if is_read {
                read.push((name, node.text().unwrap_or_default().to_owned()));
            } else {
                self.reader.warn_unknown(&format!("special.{name}"), &node, &known);
            }
        }
        read
    }

    pub fn text(&mut self, name: &str) -> Option<String> {
        let written = self.written.get_mut(name)?;
        written.is_read = true;
        written.node.text().map(str::to_owned)
    }

    pub fn flag(&mut self, name: &str) -> bool {
        self.text(name).is_some()
            && self.written.get(name).is_some_and(|written| self.reader.is_true(&written.node))
    }

    /// The options directly below `parent`, by their own names in lower case.
    pub fn below(&mut self, parent: &str) -> Vec<(String, String)> {
        let prefix = format!("{parent}.");
        let is_name = |name: &&str| name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let names = self.written.keys().filter_map(|name| name.strip_prefix(&prefix)).filter(is_name);
        let names: Vec<_> = names.map(str::to_owned).collect();
        names
            .into_iter()
            .filter_map(|name| Some((name.to_lowercase(), self.text(&format!("{prefix}{name}"))?)))
            .collect()
    }

    /// An option that `parse` understands. `expected` completes the sentence "it must be".
    pub fn parsed<T>(
        &mut self,
        name: &str,
        expected: &str,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Option<T> {
        let text = self.text(name)?;
        let parsed = parse(text.trim());
        if parsed.is_none() {
            let message = format!("`special.{name}` must be {expected}, not `{}`", excerpt(&text));
            self.reader.diagnostics.push(Diagnostic::error(self.position_of(name), message));
        }
        parsed
    }

    pub fn number(&mut self, name: &str) -> Option<i64> {
        self.parsed(name, "a whole number", |text| text.parse::<i32>().ok().map(i64::from))
    }

    /// A number that TYPO3 forces into a range.
    pub fn clamped(&mut self, name: &str, range: RangeInclusive<i64>) -> Option<usize> {
        let number = self.number(name)?;
        let clamped = number.clamp(*range.start(), *range.end());
        if clamped != number {
            self.warn(name, format!("`special.{name}` counts as {clamped}, as in TYPO3"));
        }
        usize::try_from(clamped).ok()
    }

    /// Without repetitions.
    pub fn numbers(&mut self, name: &str) -> Vec<i64> {
        self.parsed(name, "numbers with commas between", number_list).unwrap_or_default()
    }

    /// In lower case. The profile is checked for it when it is saved.
    pub fn column(&mut self, name: &str) -> Option<String> {
        let is_name = |text: &&str| text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let column = self
            .parsed(name, "a column of `pages`", |text| Some(text).filter(is_name).map(str::to_lowercase))?;
        let position = self.position_of(name);
        self.reader.columns.entry(column.clone()).or_insert(position);
        Some(column)
    }

    pub fn warn(&mut self, name: &str, message: String) {
        self.reader.diagnostics.push(Diagnostic::warning(self.position_of(name), message));
    }

    fn position_of(&self, name: &str) -> Position {
        self.written.get(name).map_or(self.position, |written| written.node.value_position)
    }
}

pub fn number_list(text: &str) -> Option<Vec<i64>> {
    let items = text.split(',').map(str::trim).filter(|item| !item.is_empty());
    let numbers: indexmap::IndexSet<_> =
        items.map(|item| item.parse::<u32>().ok().map(i64::from)).collect::<Option<_>>()?;
    Some(numbers.into_iter().collect())
}
