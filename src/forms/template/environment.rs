//! How minijinja is set up: its limits, its filters, and how it writes a value.

use std::{
    collections::BTreeMap,
    fmt,
    sync::{Arc, LazyLock},
};

use minijinja::{
    AutoEscape, Environment, Error, ErrorKind, State, Value,
    value::{Enumerator, Object, ObjectRepr, ValueKind},
};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use quick_xml::escape::escape;

use crate::forms::locale::{DateStyle, FormLanguage, iso_date};

/// About this many instructions, or 6 MB of data, for one expression or template.
pub const FUEL: u64 = 100_000;
const MAX_RECURSION: usize = 32;
const MAX_ROUNDED_ITEMS: usize = 100;
/// Cannot clash with the name of a field or a variable.
const FORMATTING: &str = " reader";

/// Where a template's result is used, which decides how values are written into it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutputMode {
    Text,
    Html,
    Xml,
    Url,
    /// An address or the name of a file.
    Name,
}

/// How numbers and dates are formatted for the reader of the result.
#[derive(Clone, Debug, Default)]
pub struct Formatting {
    pub language: FormLanguage,
    /// A program gets numbers and dates in stored format.
    pub is_program: bool,
    /// Dates are strings, so a value counts as a date if it equals one of these variables.
    pub dates: Arc<[String]>,
    pub texts: Arc<Texts>,
}

/// For the filters `translate` and `label`.
#[derive(Debug, Default)]
pub struct Texts {
    pub translations: BTreeMap<String, String>,
    /// By the name of a field and the value of an option.
    pub labels: BTreeMap<String, BTreeMap<String, String>>,
}

#[derive(Debug)]
pub struct Context {
    pub values: Arc<BTreeMap<String, Value>>,
    pub formatting: Formatting,
    /// The fields with this prefix hide others of the same name.
    pub row: Option<Arc<str>>,
}

/// A value that is written in stored format.
#[derive(Debug)]
struct Plain(String);

/// The answers in one row of a repeating group, in their order.
#[derive(Debug)]
pub struct Row(pub Vec<(String, Value)>);

impl Object for Row {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        self.0.iter().find(|(name, _)| key.as_str() == Some(name)).map(|(_, value)| value.clone())
    }

    fn enumerate(self: &Arc<Self>) -> Enumerator {
        Enumerator::Values(self.0.iter().map(|(name, _)| name.as_str().into()).collect())
    }

    fn render(self: &Arc<Self>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs = self.0.iter().map(|(name, value)| format!("{name}: {}", display(value)));
        f.write_str(&pairs.collect::<Vec<_>>().join(", "))
    }
}

impl Object for Formatting {}

impl Object for Context {
    fn get_value(self: &Arc<Self>, key: &Value) -> Option<Value> {
        match key.as_str()? {
            FORMATTING => Some(Value::from_object(self.formatting.clone())),
            name => {
                let own = self.row.as_ref().and_then(|prefix| self.values.get(&format!("{prefix}{name}")));
                own.or_else(|| self.values.get(name)).cloned()
            }
        }
    }
}

impl Object for Plain {
    fn repr(self: &Arc<Self>) -> ObjectRepr {
        ObjectRepr::Plain
    }

    fn render(self: &Arc<Self>, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl Formatting {
    fn of(state: &State<'_, '_>) -> Self {
        state.lookup(FORMATTING).and_then(|it| it.downcast_object_ref::<Self>().cloned()).unwrap_or_default()
    }

    /// `variable` looks up a name.
    pub fn show(&self, value: &Value, variable: impl Fn(&str) -> Option<Value>) -> String {
        let text = display(value);
        let is_date = || {
            iso_date(&text).is_some() && self.dates.iter().any(|name| variable(name).as_ref() == Some(value))
        };
        match value.kind() {
            _ if self.is_program => text,
            ValueKind::Number => self.language.number(&text),
            ValueKind::String if is_date() => self.language.date(&text, DateStyle::Long),
            _ => text,
        }
    }
}

/// A value in stored format: empty for none, and without floating-point noise.
pub fn display(value: &Value) -> String {
    match value.kind() {
        ValueKind::Undefined | ValueKind::None => String::new(),
        ValueKind::Bool => value.is_true().to_string(),
        ValueKind::Number if !value.is_integer() => {
            let number = f64::try_from(value.clone()).unwrap_or_default();
            // A double has 15 significant digits.
            let places = (14.0 - number.abs().log10().floor()).clamp(1.0, 9.0) as usize;
            match format!("{number:.places$}").trim_end_matches('0').trim_end_matches('.') {
                "-0" => "0".into(),
                text => text.into(),
            }
        }
        ValueKind::Seq => {
            let items = || value.try_iter().into_iter().flatten();
            let has_rows = items().any(|item| item.downcast_object_ref::<Row>().is_some());
            items().map(|item| display(&item)).collect::<Vec<_>>().join(if has_rows { "; " } else { ", " })
        }
        _ => value.to_string(),
    }
}

/// Rounds a float, or the floats in a short list, to the printed value.
pub fn rounded(value: Value) -> Value {
    let is_fraction = |value: &Value| value.is_number() && !value.is_integer();
    let round = |value: Value| {
        is_fraction(&value).then(|| display(&value).parse::<f64>().ok()).flatten().map_or(value, Value::from)
    };
    let is_short_list = value.kind() == ValueKind::Seq && value.len() <= Some(MAX_ROUNDED_ITEMS);
    let items = || value.try_iter().into_iter().flatten();
    if is_short_list && items().any(|item| is_fraction(&item)) {
        items().map(round).collect()
    } else {
        round(value)
    }
}

fn or_empty(value: Value) -> Value {
    if value.is_none() { "".into() } else { value }
}

fn or_zero(value: Value) -> Value {
    if value.is_none() || value.is_undefined() { 0.into() } else { value }
}

/// The filter for form authors. Unlike `verbatim` it returns a string, which other filters accept.
fn plain(value: Value) -> Value {
    if value.is_safe() { value } else { display(&value).into() }
}

fn verbatim(value: Value) -> Value {
    if value.is_safe() { value } else { Value::from_object(Plain(display(&value))) }
}

fn number(state: &State<'_, '_>, value: Value, places: Option<u8>) -> String {
    let text = display(&value);
    Formatting::of(state).language.grouped(&text, places).unwrap_or(text)
}

fn money(state: &State<'_, '_>, value: Value, currency: Option<String>) -> String {
    let text = display(&value);
    let language = Formatting::of(state).language;
    match (language.grouped(&text, Some(2)), currency) {
        (Some(amount), Some(currency)) => language.with_currency(&amount, &currency),
        (amount, _) => amount.unwrap_or(text),
    }
}

fn date(state: &State<'_, '_>, value: Value, style: Option<String>) -> Result<String, Error> {
    let style = match style.as_deref() {
        Some("short") => DateStyle::Short,
        Some("long") | None => DateStyle::Long,
        Some("full") => DateStyle::Full,
        Some(_) => {
            return Err(Error::new(ErrorKind::UnknownFilter, "`date` takes \"short\", \"long\" or \"full\""));
        }
    };
    Ok(Formatting::of(state).language.date(&display(&value), style))
}

fn translate(state: &State<'_, '_>, value: Value) -> String {
    let text = display(&value);
    Formatting::of(state).texts.translations.get(&text).cloned().unwrap_or(text)
}

fn label(state: &State<'_, '_>, value: Value, field: &str) -> Result<Value, Error> {
    let texts = Formatting::of(state).texts;
    let of_option = |value: Value| {
        texts.labels.get(field).and_then(|all| all.get(&display(&value))).map_or(value, Value::from)
    };
    Ok(if value.kind() == ValueKind::Seq {
        value.try_iter()?.map(of_option).collect()
    } else {
        of_option(value)
    })
}

pub fn environment(mode: OutputMode) -> &'static Environment<'static> {
    static ALL: LazyLock<[Environment<'static>; 5]> = LazyLock::new(|| {
        [OutputMode::Text, OutputMode::Html, OutputMode::Xml, OutputMode::Url, OutputMode::Name].map(build)
    });
    &ALL[mode as usize]
}

fn build(mode: OutputMode) -> Environment<'static> {
    let mut environment = Environment::new();
    environment.set_fuel(Some(FUEL));
    environment.set_recursion_limit(MAX_RECURSION);
    environment.set_debug(false);
    environment.remove_filter("safe");
    environment.remove_global("debug");
    environment.add_filter("number", number);
    environment.add_filter("money", money);
    environment.add_filter("date", date);
    environment.add_filter("plain", plain);
    environment.add_filter("translate", translate);
    environment.add_filter("label", label);
    environment.add_filter("_verbatim", verbatim);
    environment.add_filter("_or_empty", or_empty);
    environment.add_filter("_rounded", rounded);
    environment.add_filter("_or_zero", or_zero);
    let escaping =
        if matches!(mode, OutputMode::Html | OutputMode::Xml) { AutoEscape::Html } else { AutoEscape::None };
    environment.set_auto_escape_callback(move |_| escaping.clone());
    environment.set_formatter(move |out, state, value| {
        let shown = || Formatting::of(state).show(value, |name| state.lookup(name));
        Ok(match mode {
            OutputMode::Url => write!(out, "{}", utf8_percent_encode(&display(value), NON_ALPHANUMERIC)),
            _ if mode == OutputMode::Name || value.is_safe() => out.write_str(&display(value)),
            OutputMode::Html if value.as_str().is_some() && !Formatting::of(state).is_program => {
                out.write_str(&escape(shown()).replace('\n', "<br>"))
            }
            OutputMode::Html | OutputMode::Xml => out.write_str(&escape(shown())),
            _ => out.write_str(&shown()),
        }?)
    });
    environment
}
