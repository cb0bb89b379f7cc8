//! One cell.

use std::borrow::Cow;

/// Decimals, floats and dates arrive as text.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    #[default]
    Null,
    Int(i64),
    Text(String),
    Blob(Vec<u8>),
}

impl Value {
    /// Text if the bytes are UTF-8, since MySQL's protocol does not distinguish the two.
    pub(super) fn from_bytes(bytes: Vec<u8>) -> Self {
        String::from_utf8(bytes).map_or_else(|invalid| Self::Blob(invalid.into_bytes()), Self::Text)
    }

    /// 0 for NULL and for what is not a whole number.
    #[inline]
    pub fn int(&self) -> i64 {
        match self {
            Self::Int(number) => *number,
            Self::Text(text) => parse_int(text),
            Self::Null | Self::Blob(_) => 0,
        }
    }

    /// Empty for NULL. Bytes that are not UTF-8 are read as Windows-1252, as old sites stored them.
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Null => "".into(),
            Self::Int(number) => itoa::Buffer::new().format(*number).to_owned().into(),
            Self::Text(text) => text.into(),
            Self::Blob(bytes) => encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0,
        }
    }

    pub fn into_bytes(self) -> Vec<u8> {
        match self {
            Self::Blob(bytes) => bytes,
            Self::Text(text) => text.into_bytes(),
            other => other.text().as_bytes().to_vec(),
        }
    }

    pub fn optional_text(&self) -> Option<String> {
        (*self != Self::Null).then(|| self.text().into_owned())
    }
}

/// Out of line, so that [`Value::int`] stays small enough to inline.
#[cold]
fn parse_int(text: &str) -> i64 {
    text.trim().parse().unwrap_or(0)
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self::Int(number)
    }
}

impl From<bool> for Value {
    fn from(flag: bool) -> Self {
        Self::Int(flag.into())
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

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}
