//! Values of expressions, converted and compared as PHP 8 does.

use std::{borrow::Cow, cmp::Ordering};

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    #[default]
    Null,
    Bool(bool),
    Number(f64),
    Text(String),
    /// A list, a map or an object.
    Array(Vec<(String, Value)>),
}

impl Value {
    pub fn list(items: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        Self::Array(
            items.into_iter().enumerate().map(|(index, item)| (index.to_string(), item.into())).collect(),
        )
    }

    pub fn map<'a>(entries: impl IntoIterator<Item = (&'a str, Value)>) -> Self {
        Self::Array(entries.into_iter().map(|(key, value)| (key.to_owned(), value)).collect())
    }

    /// The last entry with that key, as a later one overwrites an earlier one in PHP.
    pub fn member(self, key: &str) -> Option<Value> {
        let Self::Array(entries) = self else { return None };
        entries.into_iter().rev().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    pub fn is_true(&self) -> bool {
        match self {
            Self::Null => false,
            Self::Bool(value) => *value,
            Self::Number(number) => *number != 0.0,
            Self::Text(text) => !text.is_empty() && text != "0",
            Self::Array(entries) => !entries.is_empty(),
        }
    }

    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Null | Self::Bool(false) => "".into(),
            Self::Bool(true) => "1".into(),
            Self::Number(number) => number.to_string().into(),
            Self::Text(text) => text.into(),
            Self::Array(_) => "Array".into(),
        }
    }

    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Null | Self::Bool(_) => Some(f64::from(self.is_true())),
            Self::Number(number) => Some(*number),
            Self::Text(text) => text.trim().parse().ok().filter(|number: &f64| number.is_finite()),
            Self::Array(_) => None,
        }
    }

    /// PHP's loose comparison.
    pub fn compare(&self, other: &Value) -> Option<Ordering> {
        match (self, other) {
            (Self::Null, Self::Text(_)) | (Self::Text(_), Self::Null) => Some(self.text().cmp(&other.text())),
            (Self::Null | Self::Bool(_), _) | (_, Self::Null | Self::Bool(_)) => {
                Some(self.is_true().cmp(&other.is_true()))
            }
            (Self::Array(ours), Self::Array(theirs)) => {
                let same = |(a, b): (&(String, Value), &(String, Value))| a.0 == b.0 && a.1.equals(&b.1);
                (ours.len() == theirs.len() && ours.iter().zip(theirs).all(same)).then_some(Ordering::Equal)
            }
            (Self::Array(_), _) => Some(Ordering::Greater),
            (_, Self::Array(_)) => Some(Ordering::Less),
            _ => match (self.number(), other.number()) {
                (Some(ours), Some(theirs)) => ours.partial_cmp(&theirs),
                _ => Some(self.text().cmp(&other.text())),
            },
        }
    }

    pub fn equals(&self, other: &Value) -> bool {
        self.compare(other) == Some(Ordering::Equal)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self::Number(number as f64)
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::Bool(value)
    }
}
