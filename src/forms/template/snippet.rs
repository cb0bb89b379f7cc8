//! The source of an expression or a template, and its checks at compile time.

use std::{collections::BTreeSet, ops::Deref, sync::Arc};

use minijinja::{Error, ErrorKind, Value};

use super::environment::{FUEL, OutputMode, environment};
use crate::text::{Diagnostic, Position};

/// The variables that are not fields.
pub const BUILT_IN_VARIABLES: [&str; 5] = ["_id", "_today", "_files", "_page", "_lookup"];

/// Source code with its position in the definition.
#[derive(Clone, Debug)]
pub struct Snippet {
    pub source: String,
    pub position: Position,
    /// In a repeating group: the prefix of its row's fields, such as `participants.2.`.
    pub row: Option<Arc<str>>,
}

/// Such as `seats > 9`.
#[derive(Clone, Debug)]
pub struct Expression(pub Snippet);

/// Such as `Hello {{ name }}`.
#[derive(Clone, Debug)]
pub struct Template(pub Snippet);

/// The source of a template that shows this text.
pub fn escape_braces(text: &str) -> String {
    text.replace('{', "{{ '{' }}")
}

impl Snippet {
    pub fn new(source: impl Into<String>, position: Position) -> Self {
        Self { source: source.into(), position, row: None }
    }

    /// Returns the variables that an expression reads, or its error.
    pub fn check_expression(&self) -> Result<BTreeSet<String>, Diagnostic> {
        let compiled = environment(OutputMode::Text).compile_expression(&self.source).map_err(|error| {
            let hint = self.source.contains("{{").then(|| "an expression needs no {{ }}".to_owned());
            Diagnostic { hint, ..self.diagnostic_for(&error) }
        })?;
        self.checked(compiled.undeclared_variables(false), |context| compiled.eval(context).err())
    }

    pub fn check_template(&self) -> Result<BTreeSet<String>, Diagnostic> {
        let compiled = environment(OutputMode::Text)
            .template_from_str(&self.source)
            .map_err(|e| self.diagnostic_for(&e))?;
        self.checked(compiled.undeclared_variables(false), |context| compiled.render(context).err())
    }

    /// The position of a line in a multi-line snippet.
    pub fn position_of_line(&self, index: usize) -> Position {
        Position::new(self.position.line as usize + index, self.position.column as usize)
    }

    /// Runs the code without answers and with strings, to find the errors that parsing cannot.
    fn checked(
        &self,
        variables: impl IntoIterator<Item = String>,
        trial: impl Fn(Value) -> Option<Error>,
    ) -> Result<BTreeSet<String>, Diagnostic> {
        use ErrorKind::{OutOfFuel, TemplateNotFound, UnknownFilter, UnknownMethod, UnknownTest};
        let is_global =
            |name: &String| environment(OutputMode::Text).globals().any(|(global, _)| global == name);
        let variables: BTreeSet<_> = variables.into_iter().filter(|name| !is_global(name)).collect();
        let texts = Value::from_pairs(variables.iter().map(|name| (name.as_str(), "1")));
        let is_certain = |error: &Error| {
            matches!(error.kind(), UnknownFilter | UnknownTest | UnknownMethod | TemplateNotFound | OutOfFuel)
        };
        let error = [Value::from(()), texts].into_iter().filter_map(trial).find(is_certain);
        error.map_or(Ok(variables), |error| Err(self.diagnostic_for(&error)))
    }

    pub(super) fn diagnostic_for(&self, error: &Error) -> Diagnostic {
        let message = match (error.kind(), error.detail()) {
            (ErrorKind::OutOfFuel, _) => {
                format!("this takes more work than the limit of {FUEL} steps allows")
            }
            (kind, Some(detail)) => format!("{kind}: {detail}"),
            (kind, None) => kind.to_string(),
        };
        Diagnostic::error(self.position_of_line(error.line().unwrap_or(1).saturating_sub(1)), message)
    }
}

impl Deref for Expression {
    type Target = Snippet;

    fn deref(&self) -> &Snippet {
        &self.0
    }
}

impl Deref for Template {
    type Target = Snippet;

    fn deref(&self) -> &Snippet {
        &self.0
    }
}
