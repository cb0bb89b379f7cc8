//! Expressions and templates: minijinja with no loader, limited fuel, and answers that stay text.

use std::{
    borrow::Cow,
    cell::{Cell, RefCell},
    collections::{BTreeMap, BTreeSet},
    sync::{Arc, LazyLock},
};

use minijinja::{AutoEscape, Environment, Error, ErrorKind, Value, value::ValueKind};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use crate::text::{Diagnostic, Diagnostics, Position};

/// About as many instructions, or 3 MB of data, for one expression or template.
const FUEL: u64 = 50_000;
const MAX_RECURSION: usize = 32;
/// For all templates of one request together.
const MAX_OUTPUT_BYTES: usize = 8 << 20;

/// The variables that are not fields.
pub const BUILT_IN: [&str; 3] = ["_id", "_today", "_files"];

#[derive(Clone, Debug)]
pub struct Code {
    pub source: String,
    pub position: Position,
}

/// What a template's result becomes part of, which decides how values are written into it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    Text,
    Markup,
    Url,
}

pub fn escape(text: &str) -> Cow<'_, str> {
    quick_xml::escape::escape(text)
}

/// The manual's rule: true, a number above zero, or a text or list that is not empty.
pub fn is_true(value: &Value) -> bool {
    if value.is_number() { *value > Value::from(0) } else { value.is_true() }
}

/// A value as a person would write it: nothing for none, and no noise from binary fractions.
pub fn display(value: &Value) -> String {
    match value.kind() {
        ValueKind::Undefined | ValueKind::None => String::new(),
        ValueKind::Bool => value.is_true().to_string(),
        ValueKind::Number if !value.is_integer() => {
            let number = f64::try_from(value.clone()).unwrap_or_default();
            format!("{number:.9}").trim_end_matches('0').trim_end_matches('.').to_owned()
        }
        ValueKind::Seq => {
            value.try_iter().into_iter().flatten().map(|item| display(&item)).collect::<Vec<_>>().join(", ")
        }
        _ => value.to_string(),
    }
}

fn environment(medium: Medium) -> &'static Environment<'static> {
    static ALL: LazyLock<[Environment<'static>; 3]> = LazyLock::new(|| {
        [Medium::Text, Medium::Markup, Medium::Url].map(|medium| {
            let mut environment = Environment::new();
            environment.set_fuel(Some(FUEL));
            environment.set_recursion_limit(MAX_RECURSION);
            environment.set_debug(false);
            environment.remove_filter("safe");
            environment.remove_global("debug");
            let escaping = if medium == Medium::Markup { AutoEscape::Html } else { AutoEscape::None };
            environment.set_auto_escape_callback(move |_| escaping.clone());
            environment.set_formatter(move |out, _, value| {
                let text = display(value);
                Ok(match medium {
                    Medium::Markup if !value.is_safe() => out.write_str(&escape(&text)),
                    Medium::Url => write!(out, "{}", utf8_percent_encode(&text, NON_ALPHANUMERIC)),
                    _ => out.write_str(&text),
                }?)
            });
            environment
        })
    });
    &ALL[medium as usize]
}

impl Code {
    /// The variables that an expression reads, or its mistake.
    pub fn check_expression(&self) -> Result<BTreeSet<String>, Diagnostic> {
        let compiled = environment(Medium::Text).compile_expression(&self.source).map_err(|error| {
            let hint = self.source.contains("{{").then(|| "an expression needs no {{ }}".to_owned());
            Diagnostic { hint, ..self.blame(&error) }
        })?;
        self.checked(compiled.undeclared_variables(false), |context| compiled.eval(context).err())
    }

    pub fn check_template(&self) -> Result<BTreeSet<String>, Diagnostic> {
        let compiled =
            environment(Medium::Text).template_from_str(&self.source).map_err(|e| self.blame(&e))?;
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
        let is_global = |name: &String| environment(Medium::Text).globals().any(|(global, _)| global == name);
        let variables: BTreeSet<_> = variables.into_iter().filter(|name| !is_global(name)).collect();
        let texts = Value::from_pairs(variables.iter().map(|name| (name.as_str(), "1")));
        let is_certain = |error: &Error| {
            matches!(error.kind(), UnknownFilter | UnknownTest | UnknownMethod | TemplateNotFound | OutOfFuel)
        };
        let mistake = [Value::from(()), texts].into_iter().filter_map(trial).find(is_certain);
        mistake.map_or(Ok(variables), |error| Err(self.blame(&error)))
    }

    fn blame(&self, error: &Error) -> Diagnostic {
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
    /// The number fields, which count as 0 in a calculation while they have no answer.
    numbers: Arc<[String]>,
    problems: RefCell<Diagnostics>,
    bytes_left: Cell<usize>,
}

impl Scope {
    pub fn new(values: BTreeMap<String, Value>, numbers: Arc<[String]>) -> Self {
        Self {
            values: values.into(),
            numbers,
            problems: RefCell::default(),
            bytes_left: MAX_OUTPUT_BYTES.into(),
        }
    }

    pub fn set(&mut self, name: &str, value: Value) {
        Arc::make_mut(&mut self.values).insert(name.to_owned(), value);
    }

    /// No condition is a true one.
    pub fn holds(&self, condition: Option<&Code>) -> bool {
        condition.is_none_or(|code| is_true(&self.evaluate(code)))
    }

    pub fn evaluate(&self, code: &Code) -> Value {
        self.run(code, |context| environment(Medium::Text).compile_expression(&code.source)?.eval(context))
    }

    pub fn render(&self, code: &Code, medium: Medium) -> String {
        if !code.source.contains('{') {
            return code.source.clone();
        }
        let mut text: String =
            self.run(code, |context| environment(medium).render_str(&code.source, context));
        // minijinja drops the last line break, which a piece of a text document needs.
        text.extend(code.source.ends_with('\n').then_some('\n'));
        self.bytes_left.set(self.bytes_left.get().saturating_sub(text.len()));
        text
    }

    pub fn report(&self, problem: Diagnostic) {
        self.problems.borrow_mut().push(problem);
    }

    pub fn has_problems(&self) -> bool {
        self.problems.borrow().has_errors()
    }

    pub fn take_problems(&self) -> Diagnostics {
        self.problems.take()
    }

    fn run<T: Default>(&self, code: &Code, work: impl Fn(Value) -> Result<T, Error>) -> T {
        if self.bytes_left.get() == 0 {
            let message = format!("the templates give more than the limit of {} MiB", MAX_OUTPUT_BYTES >> 20);
            self.report(Diagnostic::error(code.position, message));
            return T::default();
        }
        let done = work(Value::from_dyn_object(self.values.clone())).or_else(|error| match error.kind() {
            ErrorKind::OutOfFuel => Err(error),
            _ => work(self.with_zeros()),
        });
        done.unwrap_or_else(|error| {
            self.report(code.blame(&error));
            T::default()
        })
    }

    fn with_zeros(&self) -> Value {
        let mut values = (*self.values).clone();
        for name in self.numbers.iter().filter(|name| self.values.get(*name).is_none_or(Value::is_none)) {
            values.insert(name.clone(), 0.into());
        }
        Value::from_object(values)
    }
}
