//! Expressions and templates: minijinja with no loader, limited fuel, and answers that stay text.

mod comparisons;
mod environment;
mod html_context;
mod rewrite;

use std::{
    borrow::Cow,
    cell::{Cell, RefCell},
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

pub use comparisons::{Comparison, Relation, comparisons, formatted_operand};
use environment::{Context, FUEL, environment, rounded};
pub use environment::{Formatting, OutputMode, display};
use minijinja::{Error, ErrorKind, Value};
use rewrite::{rewrite_expression, rewrite_template};

use crate::text::{Diagnostic, Diagnostics, Position};

/// For all templates of one request together.
const MAX_OUTPUT_BYTES: usize = 8 << 20;

/// The variables that are not fields.
pub const BUILT_IN: [&str; 3] = ["_id", "_today", "_files"];

#[derive(Clone, Debug)]
pub struct Snippet {
    pub source: String,
    pub position: Position,
}

pub fn escape(text: &str) -> Cow<'_, str> {
    quick_xml::escape::escape(text)
}

/// The manual's rule: true, a number above zero, or a text or list that is not empty.
pub fn is_true(value: &Value) -> bool {
    if value.is_number() { rounded(value.clone()) > Value::from(0) } else { value.is_true() }
}

impl Snippet {
    /// The variables that an expression reads, or its mistake.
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

    /// The place of a later line of a block of text.
    pub fn position_of_line(&self, index: usize) -> Position {
        Position::new(self.position.line as usize + index, self.position.column as usize)
    }

    /// Runs without answers and with texts, which finds the mistakes that parsing cannot.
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

    fn diagnostic_for(&self, error: &Error) -> Diagnostic {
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

/// The values that code sees. Code that fails gives nothing, and leaves a problem here.
pub struct Scope {
    pub values: Arc<BTreeMap<String, Value>>,
    pub formatting: Formatting,
    /// The names of the number fields.
    numbers: Arc<[String]>,
    errors: RefCell<Diagnostics>,
    bytes_left: Cell<usize>,
}

impl Scope {
    pub fn new(values: BTreeMap<String, Value>, numbers: Arc<[String]>, formatting: Formatting) -> Self {
        Self {
            values: values.into(),
            formatting,
            numbers,
            errors: RefCell::default(),
            bytes_left: MAX_OUTPUT_BYTES.into(),
        }
    }

    pub fn set(&mut self, name: &str, value: Value) {
        Arc::make_mut(&mut self.values).insert(name.to_owned(), value);
    }

    /// No condition is a true one.
    pub fn holds(&self, condition: Option<&Snippet>) -> bool {
        condition.is_none_or(|code| is_true(&self.evaluate(code)))
    }

    pub fn evaluate(&self, code: &Snippet) -> Value {
        let source = rewrite_expression(&code.source);
        self.run(code, |context| environment(OutputMode::Text).compile_expression(&source)?.eval(context))
    }

    pub fn render(&self, code: &Snippet, mode: OutputMode) -> String {
        if !code.source.contains('{') {
            return code.source.clone();
        }
        let source = rewrite_template(&code.source, mode);
        let mut text: String = self.run(code, |context| environment(mode).render_str(&source, context));
        // minijinja drops the last line break, which a piece of a text document needs.
        if code.source.ends_with('\n') {
            text.push('\n');
        }
        self.bytes_left.set(self.bytes_left.get().saturating_sub(text.len()));
        text
    }

    pub fn report(&self, error: Diagnostic) {
        self.errors.borrow_mut().push(error);
    }

    pub fn has_errors(&self) -> bool {
        self.errors.borrow().has_errors()
    }

    pub fn take_errors(&self) -> Diagnostics {
        self.errors.take()
    }

    fn run<T: Default>(&self, code: &Snippet, work: impl Fn(Value) -> Result<T, Error>) -> T {
        if self.bytes_left.get() == 0 {
            let message = format!("the templates give more than the limit of {} MiB", MAX_OUTPUT_BYTES >> 20);
            self.report(Diagnostic::error(code.position, message));
            return T::default();
        }
        let with = |values| work(Value::from_object(Context { values, formatting: self.formatting.clone() }));
        // For the calculations that the rewriting does not see, such as a filter's argument.
        let done = with(self.values.clone()).or_else(|error| match error.kind() {
            ErrorKind::OutOfFuel => Err(error),
            _ => with(self.with_zeros().into()),
        });
        done.unwrap_or_else(|error| {
            self.report(code.diagnostic_for(&error));
            T::default()
        })
    }

    fn with_zeros(&self) -> BTreeMap<String, Value> {
        let unanswered = self.numbers.iter().filter(|name| self.values.get(*name).is_none_or(Value::is_none));
        (*self.values).clone().into_iter().chain(unanswered.map(|name| (name.clone(), 0.into()))).collect()
    }
}

#[cfg(test)]
mod tests;
