//! Errors and warnings with their position in a text.

use std::fmt;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

/// More than anyone reads, and a bound on what a hostile text can make us collect.
const MAX_PER_SEVERITY: usize = 100;

/// A line and a column in characters, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub const START: Self = Self { line: 1, column: 1 };

    pub fn new(line: usize, column: usize) -> Self {
        let narrow = |n: usize| u32::try_from(n).unwrap_or(u32::MAX).max(1);
        Self { line: narrow(line), column: narrow(column) }
    }

    /// The position just after `text`, if that starts here and has no line break.
    pub fn after(self, text: &str) -> Self {
        Self::new(self.line as usize, self.column as usize + text.chars().count())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub position: Position,
    pub message: String,
    pub hint: Option<String>,
    /// Whether it is about text that has no effect.
    pub is_ignored: bool,
}

impl Diagnostic {
    pub fn error(position: Position, message: impl Into<String>) -> Self {
        Self { severity: Severity::Error, position, message: message.into(), hint: None, is_ignored: false }
    }

    pub fn warning(position: Position, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(position, message) }
    }

    /// A warning that a part of the text has no effect.
    pub fn ignored(position: Position, message: impl Into<String>) -> Self {
        Self { is_ignored: true, ..Self::warning(position, message) }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// Suggests the most similar name in `known`, if one is close to `written`.
    pub fn suggest<'a>(self, written: &str, known: impl IntoIterator<Item = &'a str>) -> Self {
        Self { hint: did_you_mean(written, known).or(self.hint), ..self }
    }

    pub fn with_hint(&self) -> String {
        self.hint.as_ref().map_or_else(|| self.message.clone(), |hint| format!("{} ({hint})", self.message))
    }

    /// The message with its line of `source` underneath, for a terminal.
    pub fn annotate(&self, path: &str, source: &str) -> String {
        let lines = source.split_inclusive('\n');
        let start: usize = lines.take(self.position.line as usize - 1).map(str::len).sum();
        let line = source[start..].lines().next().unwrap_or("").trim_end();
        let from =
            line.char_indices().nth(self.position.column as usize - 1).map_or(line.len(), |(at, _)| at);
        let level = if self.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let mark = AnnotationKind::Primary.span(start + from..start + line.len());
        let mut group =
            level.primary_title(&self.message).element(Snippet::source(source).path(path).annotation(mark));
        if let Some(hint) = &self.hint {
            group = group.element(Level::HELP.message(hint));
        }
        Renderer::plain().render(&[group])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}: {}", self.position.line, self.position.column, self.with_hint())
    }
}

/// Distinct diagnostics in the order of their positions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    pub fn push(&mut self, new: Diagnostic) {
        if self.of(new.severity).count() < MAX_PER_SEVERITY && !self.0.contains(&new) {
            self.0.insert(self.0.partition_point(|old| old.position <= new.position), new);
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.0.iter()
    }

    pub fn of(&self, severity: Severity) -> impl Iterator<Item = &Diagnostic> {
        self.iter().filter(move |diagnostic| diagnostic.severity == severity)
    }

    pub fn first_error(&self) -> Option<&Diagnostic> {
        self.of(Severity::Error).next()
    }

    pub fn has_errors(&self) -> bool {
        self.first_error().is_some()
    }
}

impl Extend<Diagnostic> for Diagnostics {
    fn extend<I: IntoIterator<Item = Diagnostic>>(&mut self, more: I) {
        for diagnostic in more {
            self.push(diagnostic);
        }
    }
}

impl IntoIterator for Diagnostics {
    type Item = Diagnostic;
    type IntoIter = std::vec::IntoIter<Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(only: Diagnostic) -> Self {
        Self(vec![only])
    }
}

pub fn did_you_mean<'a>(written: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let written = excerpt(written).to_lowercase();
    known
        .into_iter()
        .map(|name| (strsim::osa_distance(&written, &name.to_lowercase()), name))
        .filter(|(distance, name)| *distance <= name.len().div_ceil(3))
        .min()
        .map(|(_, name)| format!("did you mean `{name}`?"))
}

/// The start of a user's text, short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    let mut short: String = text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(60).is_some() {
        short.push('…');
    }
    short
}
