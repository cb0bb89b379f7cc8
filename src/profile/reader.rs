//! Reads properties from the tree, and collects their diagnostics.

use std::collections::BTreeMap;

use super::{charset::Charset, field::Field};
use crate::{
    text::{Diagnostic, Diagnostics, Position, Severity, excerpt},
    typoscript::{self, MAX_NODES, Node},
};

/// The maximum of GraphQL's `Int`.
pub const MAX_NUMBER: i64 = i32::MAX as i64;

pub struct PropertyReader<'a> {
    pub root: &'a Node,
    pub diagnostics: &'a mut Diagnostics,
    /// Each column that is read, with the first position that names it.
    pub columns: &'a mut BTreeMap<String, Position>,
    pub charset: Charset,
    /// References multiply nodes after the tree is built, so they have their own budget.
    pub referenced_nodes: usize,
}

impl PropertyReader<'_> {
    /// The value of `result`, with its error reported.
    pub fn report<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|error| self.diagnostics.push(error)).ok()
    }

    /// Reads an option whose errors are only warnings. `read` must ignore a value that it reports.
    pub fn leniently<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let earlier = std::mem::take(self.diagnostics);
        let value = read(self);
        for found in std::mem::replace(self.diagnostics, earlier) {
            self.diagnostics.push(match found.severity {
                Severity::Error => Diagnostic {
                    hint: found.hint,
                    ..Diagnostic::ignored(found.position, found.message + ", so the option is ignored")
                },
                Severity::Warning => found,
            });
        }
        value
    }

    /// A node that has a type, such as `LEVEL`, with its reference followed.
    pub fn object(&mut self, node: &Node) -> Option<Node> {
        self.resolve(node, true)
    }

    pub fn property(&mut self, parent: &Node, name: &str) -> Option<Node> {
        self.resolve(parent.child(name)?, false)
    }

    fn resolve(&mut self, node: &Node, is_object: bool) -> Option<Node> {
        if self.referenced_nodes > MAX_NODES {
            return None;
        }
        let resolved = self.report(node.resolved(self.root, is_object))?;
        self.referenced_nodes += resolved.size().saturating_sub(node.size());
        if self.referenced_nodes > MAX_NODES {
            let message = format!("references make more than the limit of {MAX_NODES} nodes");
            self.diagnostics.push(Diagnostic::error(node.position, message));
        }
        Some(resolved)
    }

    /// A property that is set and not empty, with the position of its value.
    pub fn text(&mut self, parent: &Node, name: &str) -> Option<(String, Position)> {
        let node = self.property(parent, name)?;
        Some((node.text()?.to_owned(), node.value_position))
    }

    pub fn flag(&mut self, parent: &Node, name: &str) -> Option<bool> {
        let node = self.property(parent, name)?;
        node.value().is_some().then(|| self.is_true(&node))
    }

    pub fn is_true(&mut self, node: &Node) -> bool {
        let value = node.value().unwrap_or_default();
        if ["false", "no", "off"].contains(&value.to_ascii_lowercase().as_str()) {
            let warning =
                Diagnostic::warning(node.value_position, format!("`{value}` counts as true in TypoScript"));
            self.diagnostics.push(warning.hint("write `0`"));
        }
        node.is_true()
    }

    pub fn number(&mut self, parent: &Node, name: &str, max: i64) -> Option<i64> {
        self.number_from(parent, name, 0, max)
    }

    pub fn number_from(&mut self, parent: &Node, name: &str, min: i64, max: i64) -> Option<i64> {
        let (text, position) = self.text(parent, name)?;
        let number = typoscript::integer(&text);
        if text.trim().parse() != Ok(number) {
            let message = format!("`{}` is not a whole number, and counts as {number}", excerpt(&text));
            self.diagnostics.push(Diagnostic::warning(position, message));
        }
        let out_of_range = || Diagnostic::error(position, format!("`{name}` must be from {min} to {max}"));
        self.report((min..=max).contains(&number).then_some(number).ok_or_else(out_of_range))
    }

    pub fn numbers(&mut self, parent: &Node, name: &str) -> Vec<i64> {
        let Some((text, position)) = self.text(parent, name) else { return Vec::new() };
        let items = text.split(',').map(str::trim).filter(|item| !item.is_empty());
        let not_a_number =
            |item| Diagnostic::error(position, format!("`{}` in `{name}` is not a number", excerpt(item)));
        let numbers = items.map(|item| {
            item.parse().map_err(|_| not_a_number(item).hint("write numbers with commas between"))
        });
        self.report(numbers.collect()).unwrap_or_default()
    }

    pub fn choice<T: Copy>(&mut self, parent: &Node, name: &str, choices: &[(&str, T)]) -> Option<T> {
        let (text, position) = self.text(parent, name)?;
        let found = choices.iter().find(|(word, _)| *word == text).map(|(_, choice)| *choice);
        self.report(found.ok_or_else(|| {
            let words: Vec<_> = choices.iter().map(|(word, _)| format!("`{word}`")).collect();
            Diagnostic::error(position, format!("`{name}` cannot be `{}`", excerpt(&text)))
                .hint(format!("write {}", words.join(" or ")))
        }))
    }

    pub fn field(&mut self, name: &str, position: Position) -> Result<Field, Diagnostic> {
        let field = Field::parse(name, position)?;
        if let Field::Column(column) = &field {
            self.columns.entry(column.clone()).or_insert(position);
        }
        Ok(field)
    }

    pub fn warn_unknown(&mut self, name: &str, node: &Node, known: &[&str]) {
        let warning = Diagnostic::ignored(
            node.position,
            format!("the unknown property `{}` is ignored", excerpt(name)),
        );
        let warning = if known.is_empty() {
            warning
        } else {
            warning.hint(format!("known here: {}", known.join(", ")))
        };
        self.diagnostics.push(warning.suggest(name, known.iter().copied()));
    }

    /// Warns about every child that is not in `known`, and about anything set below one that is.
    pub fn check_properties<'n>(
        &mut self,
        children: impl Iterator<Item = (&'n str, &'n Node)>,
        known: &[&str],
    ) {
        for (name, child) in children {
            if !known.contains(&name) {
                self.warn_unknown(name, child, known);
            } else if let Some((below, node)) = child.children().next() {
                let message = format!(
                    "`{name}.{}` is ignored: `{name}` has no properties, and no stdWrap",
                    excerpt(below)
                );
                self.diagnostics.push(Diagnostic::ignored(node.position, message));
            }
        }
    }

    /// Warns about an object whose type is missing or none of `types`.
    pub fn warn_type(&mut self, name: &str, node: &Node, types: &[&str]) {
        let name = excerpt(name);
        let hint = format!(
            "write {}",
            types.iter().map(|kind| format!("`{name} = {kind}`")).collect::<Vec<_>>().join(" or ")
        );
        let warning = match node.text() {
            Some(kind) => Diagnostic::ignored(
                node.position,
                format!("`{name}` is ignored: its type `{}` is unknown here", excerpt(kind)),
            ),
            None => Diagnostic::ignored(node.position, format!("`{name}` is ignored: it has no type")),
        };
        self.diagnostics
            .push(warning.hint(hint).suggest(node.text().unwrap_or_default(), types.iter().copied()));
    }
}
