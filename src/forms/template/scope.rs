//! Runs expressions and templates, with the values that they can see.

use std::{
    cell::{Cell, RefCell},
    collections::BTreeMap,
    sync::Arc,
};

use minijinja::{Error, ErrorKind, Value};

use super::{
    environment::{Context, Formatting, OutputMode, environment, rounded},
    rewrite::{rewrite_expression, rewrite_template},
    snippet::{Expression, Snippet, Template},
};
use crate::text::{Diagnostic, Diagnostics};

/// For all templates of one request together.
const MAX_OUTPUT_BYTES: usize = 8 << 20;

/// The manual's rule: true, a number above zero, or a text or list that is not empty.
pub fn is_true(value: &Value) -> bool {
    if value.is_number() { rounded(value.clone()) > Value::from(0) } else { value.is_true() }
}

/// The values that code sees. Code that fails returns an empty value, and records an error here.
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

    /// A missing condition is true.
    pub fn is_satisfied(&self, condition: Option<&Expression>) -> bool {
        condition.is_none_or(|code| is_true(&self.evaluate(code)))
    }

    pub fn evaluate(&self, code: &Expression) -> Value {
        let source = rewrite_expression(&code.source);
        self.run(code, |context| environment(OutputMode::Text).compile_expression(&source)?.eval(context))
    }

    pub fn render(&self, code: &Template, mode: OutputMode) -> String {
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

    /// For code that runs too early for its errors to mean anything.
    pub fn ignoring_errors<T>(&self, work: impl FnOnce() -> T) -> T {
        let earlier = self.errors.take();
        let result = work();
        self.errors.replace(earlier);
        result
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
            let message = format!("the template output exceeds the limit of {} MiB", MAX_OUTPUT_BYTES >> 20);
            self.report(Diagnostic::error(code.position, message));
            return T::default();
        }
        let with = |values| {
            work(Value::from_object(Context {
                values,
                formatting: self.formatting.clone(),
                row: code.row.clone(),
            }))
        };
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
        let unanswered = self
            .numbers
            .iter()
            .filter(|name| self.values.get(*name).is_none_or(|it| it.is_none() || it.is_undefined()));
        (*self.values).clone().into_iter().chain(unanswered.map(|name| (name.clone(), 0.into()))).collect()
    }
}
