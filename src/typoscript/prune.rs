//! Cuts a site's TypoScript down to the objects that matter, keeping their lines as written.

use std::collections::BTreeSet;

use super::{
    constants,
    parser::{self, Line, Parsed},
    path,
    statement::Operation,
};
use crate::text::{Diagnostic, Severity};

/// One text of a site's template. It may be far larger than a profile.
pub struct Fragment<'a> {
    lines: Vec<&'a str>,
    parsed: Parsed,
}

impl<'a> Fragment<'a> {
    pub fn parse(text: &'a str) -> Self {
        Self { lines: parser::lines(text), parsed: parser::parse(text) }
    }

    /// Pairs of top-level names: the first copies from, or refers to, the second.
    pub fn dependencies(&self) -> impl Iterator<Item = (&str, path::Name)> {
        self.parsed.statements.iter().filter_map(|statement| {
            let source = match &statement.operation {
                Operation::Copy { source, base: 0 } | Operation::Reference { source, .. } => source,
                Operation::Assign { value, .. } => {
                    value.strip_prefix('<').map(str::trim).filter(|source| path::is_reference(source))?
                }
                _ => return None,
            };
            Some((&**statement.path.first()?, path::split(source)?.into_iter().next()?))
        })
    }

    /// Each assignment as its path and value.
    pub fn assignments(&self) -> impl Iterator<Item = (&[path::Name], &str)> {
        self.parsed.statements.iter().filter_map(|statement| match &statement.operation {
            Operation::Assign { value, .. } => Some((statement.path.as_slice(), value.as_str())),
            _ => None,
        })
    }

    pub fn writes_to(&self, name: &str) -> bool {
        self.parsed.lines.iter().any(|line| matches!(line, Line::Under(under) if &**under == name))
    }

    /// The lines that include a file, with their numbers.
    pub fn includes(&self) -> impl Iterator<Item = (usize, &str)> {
        let lines = self.parsed.lines.iter().zip(&self.lines).enumerate();
        lines
            .filter(|(_, (kind, _))| **kind == Line::Include)
            .map(|(index, (_, line))| (index + 1, line.trim()))
    }

    /// The syntax errors. [`Fragment::keep`] leaves such lines out, as TYPO3 skips them.
    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.parsed.diagnostics.of(Severity::Error)
    }

    /// The lines under the top-level `names` with the conditions around them, every block and
    /// section closed. `prefix` goes before each top-level path.
    pub fn keep(&self, names: &BTreeSet<String>, prefix: &str) -> Vec<String> {
        let top_level: BTreeSet<_> = self.parsed.top_level_lines.iter().collect();
        let mut kept = Vec::new();
        let mut waiting = Vec::new();
        let mut in_section = false;
        let mut in_kept_block = false;
        let mut condition = None;
        for (index, (kind, line)) in self.parsed.lines.iter().zip(&self.lines).enumerate() {
            match kind {
                Line::Under(name) => {
                    in_kept_block = names.contains(&**name);
                    if in_kept_block {
                        in_section |= !waiting.is_empty();
                        kept.append(&mut waiting);
                        let is_top = top_level.contains(&(index + 1));
                        kept.push(if is_top {
                            format!("{prefix}{}", line.trim_start())
                        } else {
                            (*line).to_owned()
                        });
                    }
                }
                Line::Opens(section) => {
                    if condition.replace(section.condition) != Some(section.condition) {
                        waiting.clear();
                    }
                    waiting.push(line.trim().to_owned());
                }
                Line::Ends(blocks) => {
                    waiting.clear();
                    kept.extend(std::iter::repeat_n("}".to_owned(), if in_kept_block { *blocks } else { 0 }));
                    if std::mem::take(&mut in_section) {
                        kept.push("[END]".to_owned());
                    }
                }
                Line::Include | Line::Broken | Line::Other => {}
            }
        }
        if let Some((_, blocks)) = self.parsed.left_open.as_ref().filter(|(name, _)| names.contains(&**name))
        {
            kept.extend(std::iter::repeat_n("}".to_owned(), *blocks));
        }
        if in_section {
            kept.push("[END]".to_owned());
        }
        kept
    }

    /// The top-level names of the constants that `text` uses.
    pub fn constants_in(text: &str) -> impl Iterator<Item = String> {
        let names = constants::placeholders(text).flat_map(|(_, names)| names.split(" ?? $"));
        names.filter_map(|name| Some(path::split(name)?.first()?.to_string()))
    }
}
