//! Types that several parts of the schema share.

use async_graphql::{Enum, InputValueError, InputValueResult, Scalar, ScalarType, SimpleObject, Value};

use crate::{
    error::{Error, Limit, Result},
    text::{self, Diagnostic},
};

const MAX_FIRST: u32 = 1000;

#[derive(Clone, Copy)]
pub struct DateTime(pub i64);

impl DateTime {
    pub fn read(value: &Value) -> std::result::Result<Self, &'static str> {
        let time = match value {
            Value::String(text) => text.parse::<jiff::Timestamp>().ok(),
            _ => None,
        };
        time.map(|time| Self(time.as_second())).ok_or("write a time as 2026-03-01T08:00:00Z")
    }
}

/// A moment as RFC 3339 writes it, such as `2026-03-01T08:00:00Z`.
#[Scalar]
impl ScalarType for DateTime {
    fn parse(value: Value) -> InputValueResult<Self> {
        Self::read(&value).map_err(InputValueError::custom)
    }

    fn to_value(&self) -> Value {
        Value::String(jiff::Timestamp::from_second(self.0).unwrap_or(jiff::Timestamp::MAX).to_string())
    }
}

/// Where a part of a long list starts and ends.
#[derive(SimpleObject, Clone, Default)]
pub struct PageInfo {
    /// Whether the part starts behind other items.
    pub has_previous_page: bool,
    /// Whether more items follow.
    pub has_next_page: bool,
    /// The cursor of the first item.
    pub start_cursor: Option<String>,
    /// The value for `after` that continues the list.
    pub end_cursor: Option<String>,
}

impl PageInfo {
    /// Truncates a list that was read with one item more than `first`.
    pub fn truncate<T>(
        items: &mut Vec<T>,
        first: usize,
        has_previous_page: bool,
        cursor_of: impl Fn(&T) -> String,
    ) -> Self {
        let has_next_page = items.len() > first;
        items.truncate(first);
        Self {
            has_previous_page,
            has_next_page,
            start_cursor: items.first().map(&cursor_of),
            end_cursor: items.last().map(cursor_of),
        }
    }
}

/// The argument `first` of a connection.
pub fn checked_first(first: u32) -> Result<usize> {
    if first > MAX_FIRST {
        Err(Error::limit(Limit::First, "`first` asks for more items", MAX_FIRST))
    } else {
        Ok(first as usize)
    }
}

pub fn bad_cursor() -> Error {
    Error::bad_request("`after` is not a cursor of this list")
}

/// Whether a finding stops a text from being saved.
#[derive(Enum, Clone, Copy, PartialEq, Eq)]
#[graphql(remote = "text::Severity")]
enum Severity {
    /// The text cannot be saved.
    Error,
    /// The text works, but perhaps not as meant.
    Warning,
}

/// An error or a warning, at its place in a text.
#[derive(SimpleObject)]
#[graphql(name = "Diagnostic")]
pub struct DiagnosticObject {
    /// Whether it stops the text from being saved.
    severity: Severity,
    /// What is wrong.
    message: String,
    /// What may mend it.
    hint: Option<String>,
    /// Counted from 1.
    line: u32,
    /// In characters, counted from 1.
    column: u32,
    /// For a profile's structure or for YAML, the part that is meant, such as `levels.0.tagName` or `pages.0.title`.
    path: Option<String>,
}

impl DiagnosticObject {
    pub fn list(
        diagnostics: impl IntoIterator<Item = Diagnostic>,
        path_of: impl Fn(text::Position) -> Option<String>,
    ) -> Vec<Self> {
        let convert = |text::Diagnostic { severity, position, message, hint, .. }| Self {
            severity: Severity::from(severity),
            message,
            hint,
            line: position.line,
            column: position.column,
            path: path_of(position),
        };
        diagnostics.into_iter().map(convert).collect()
    }

    pub fn in_yaml(diagnostics: impl IntoIterator<Item = Diagnostic>, yaml: &str) -> Vec<Self> {
        let tree = std::cell::LazyCell::new(|| text::yaml::parse::<text::yaml::Node>(yaml).ok());
        Self::list(diagnostics, |position| {
            Some(tree.as_ref()?.path_at(position).join(".")).filter(|path| !path.is_empty())
        })
    }
}
