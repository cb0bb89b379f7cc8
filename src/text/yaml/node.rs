//! A YAML document as a tree.

use std::{fmt, ops::Range};

use serde::{
    Deserialize, Deserializer,
    de::{MapAccess, SeqAccess, Visitor},
};
use serde_json::Value as Json;
use serde_saphyr::Spanned;

use crate::text::diagnostic::Position;

/// Any YAML value, with its span in the text.
pub struct Node {
    value: Value,
    /// In characters. Its end is exact only for a scalar.
    pub(super) span: Range<usize>,
    pub(super) is_alias: bool,
    pub position: Position,
    /// Where its key is, if it has one.
    start: Position,
}

#[derive(Default)]
enum Value {
    #[default]
    Null,
    Boolean(bool),
    Number(String),
    Scalar(String),
    List(Vec<Node>),
    Map(Vec<(String, Node)>),
}

impl Node {
    pub fn get(&self, key: &str) -> Option<&Self> {
        self.entries().iter().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    pub fn entries(&self) -> &[(String, Self)] {
        if let Value::Map(entries) = &self.value { entries } else { &[] }
    }

    pub fn items(&self) -> &[Self] {
        if let Value::List(items) = &self.value { items } else { &[] }
    }

    pub fn list(&self, key: &str) -> &[Self] {
        self.get(key).map_or(&[], Self::items)
    }

    pub fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Scalar(text) | Value::Number(text) => Some(text),
            Value::Boolean(is_true) => Some(if *is_true { "true" } else { "false" }),
            _ => None,
        }
    }

    /// The keys and indexes that lead to the innermost value at a position.
    pub fn path_at(&self, position: Position) -> Vec<String> {
        let entries = self.entries().iter().map(|(key, node)| (key.clone(), node));
        let items = self.items().iter().enumerate().map(|(index, node)| (index.to_string(), node));
        // An alias has the position of its anchor, and a map that of its first key.
        let before = entries.chain(items).filter(|(_, node)| !node.is_alias && node.start <= position);
        match before.max_by_key(|(_, node)| node.start).filter(|_| self.position != position) {
            Some((step, node)) => [step].into_iter().chain(node.path_at(position)).collect(),
            None => Vec::new(),
        }
    }

    /// A number stays the text that it was written as.
    pub fn to_json(&self) -> Json {
        match &self.value {
            Value::Null => Json::Null,
            Value::Boolean(is_true) => (*is_true).into(),
            Value::Number(text) | Value::Scalar(text) => text.as_str().into(),
            Value::List(items) => items.iter().map(Self::to_json).collect(),
            Value::Map(entries) => entries.iter().map(|(key, node)| (key.as_str(), node.to_json())).collect(),
        }
    }

    /// The parser has made `1.5` of `1.50`, `7` of `007`, and `true` of `True`.
    pub(super) fn restore_spelling(&mut self, source: &[char]) {
        let written = || String::from_iter(source.get(self.span.clone()).unwrap_or_default());
        match &mut self.value {
            Value::Boolean(is_true) if written() != is_true.to_string() => {
                self.value = Value::Scalar(written())
            }
            Value::Number(text) => *text = written(),
            Value::List(items) => items.iter_mut().for_each(|item| item.restore_spelling(source)),
            Value::Map(entries) => entries.iter_mut().for_each(|(_, node)| node.restore_spelling(source)),
            _ => {}
        }
    }
}

impl<'de> Deserialize<'de> for Node {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let Spanned { value, referenced, defined, .. } = Spanned::deserialize(from)?;
        let start = defined.span().offset() as usize;
        let length = defined.span().len() as usize;
        let position = Position::new(defined.line() as usize, defined.column() as usize);
        Ok(Self {
            value,
            position,
            start: position,
            span: start..start + length,
            is_alias: referenced != defined,
        })
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_any(Self::Null)
    }
}

macro_rules! numbers {
    ($($visit:ident: $type:ty),*) => {
        $(fn $visit<E>(self, value: $type) -> Result<Self, E> { Ok(Self::Number(value.to_string())) })*
    };
}

impl<'de> Visitor<'de> for Value {
    type Value = Self;

    numbers!(visit_i64: i64, visit_u64: u64, visit_f64: f64);

    fn visit_bool<E>(self, value: bool) -> Result<Self, E> {
        Ok(Self::Boolean(value))
    }

    fn visit_str<E>(self, value: &str) -> Result<Self, E> {
        Ok(Self::Scalar(value.into()))
    }

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_unit<E>(self) -> Result<Self, E> {
        Ok(Self::Null)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self, A::Error> {
        std::iter::from_fn(|| list.next_element().transpose()).collect::<Result<_, _>>().map(Self::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self, A::Error> {
        let mut entries = Vec::new();
        while let Some((key, node)) = map.next_entry::<Spanned<String>, Node>()? {
            let start = Position::new(key.defined.line() as usize, key.defined.column() as usize);
            entries.push((key.value, Node { start, ..node }));
        }
        Ok(Self::Map(entries))
    }
}
