//! A statement with its values. External text is only added as a bound value or a quoted name.

use std::borrow::Cow;

use super::value::Value;

/// Longer lists are written as literals, to stay far below the servers' limits on placeholders.
pub const MAX_BOUND_IDS: usize = 256;

#[derive(Clone, Debug, Default)]
pub struct Sql {
    pub(super) text: String,
    pub(super) values: Vec<Value>,
    /// Whether the text is unlikely to be used again, and so not worth keeping prepared.
    pub(super) is_one_off: bool,
}

impl Sql {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), ..Self::default() }
    }

    /// Binds the next `?` of the text.
    pub fn bind(mut self, value: impl Into<Value>) -> Self {
        self.values.push(value.into());
        self
    }

    pub fn push(&mut self, text: &str) -> &mut Self {
        self.text += text;
        self
    }

    pub fn append(&mut self, more: Sql) -> &mut Self {
        self.values.extend(more.values);
        self.is_one_off |= more.is_one_off;
        self.push(&more.text)
    }

    /// Appends a table or column name. Both dialects understand backticks.
    pub fn name(&mut self, name: &str) -> &mut Self {
        let escaped: Cow<str> = if name.contains('`') { name.replace('`', "``").into() } else { name.into() };
        self.push("`").push(&escaped).push("`")
    }

    pub fn value(&mut self, value: impl Into<Value>) -> &mut Self {
        self.values.push(value.into());
        self.push("?")
    }

    /// Appends `(?, …)`. The list must not be empty.
    pub fn values(&mut self, values: impl IntoIterator<Item = impl Into<Value>>) -> &mut Self {
        for (index, value) in values.into_iter().enumerate() {
            self.push(if index == 0 { "(" } else { "," }).value(value);
        }
        self.push(")")
    }

    /// Appends a list for `IN`. A short one is padded by repeating its last id, so that there are few
    /// distinct statements and they stay prepared.
    pub fn ids(&mut self, ids: impl ExactSizeIterator<Item = i64>) -> &mut Self {
        if ids.len() > MAX_BOUND_IDS {
            self.is_one_off = true;
            for (index, id) in ids.enumerate() {
                self.push(if index == 0 { "(" } else { "," }).push(itoa::Buffer::new().format(id));
            }
            return self.push(")");
        }
        let padded = ids.len().next_power_of_two();
        let mut ids: Vec<_> = ids.map(Value::Int).collect();
        ids.resize(padded, ids.last().cloned().unwrap_or_default());
        self.values(ids)
    }

    pub fn insert<'a>(table: &str, cells: impl IntoIterator<Item = (&'a str, Value)>) -> Self {
        let (names, values): (Vec<_>, Vec<_>) = cells.into_iter().unzip();
        let mut sql = Self::new("INSERT INTO ");
        sql.name(table);
        for (index, name) in names.into_iter().enumerate() {
            sql.push(if index == 0 { " (" } else { ", " }).name(name);
        }
        sql.push(") VALUES ").values(values);
        sql
    }

    /// `UPDATE table SET …`, ready for its `WHERE`.
    pub fn update<'a>(table: &str, cells: impl IntoIterator<Item = (&'a str, Value)>) -> Self {
        let mut sql = Self::new("UPDATE ");
        sql.name(table);
        for (index, (name, value)) in cells.into_iter().enumerate() {
            sql.push(if index == 0 { " SET " } else { ", " }).name(name).push(" = ").value(value);
        }
        sql
    }
}

/// The outcome of a statement that writes.
#[derive(Clone, Copy, Debug)]
pub struct ExecuteResult {
    /// The rows that the statement matched, changed or not.
    pub rows: u64,
    pub last_id: i64,
}
