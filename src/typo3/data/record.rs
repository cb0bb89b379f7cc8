//! Rows of tables other than `pages`. They are read only when a rule asks for them.

use std::borrow::Cow;

use crate::db::Value;

/// How a rule selects rows of a table.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RecordQuery {
    pub table: &'static str,
    /// The column that rows are looked up by.
    pub key: &'static str,
    /// Columns that must have a fixed text.
    pub filter: &'static [(&'static str, &'static str)],
    /// What is read, besides the [`STATE_COLUMNS`].
    pub columns: &'static [&'static str],
}

/// Whether a record counts at all.
const STATE_COLUMNS: [&str; 8] =
    ["uid", "deleted", "hidden", "starttime", "endtime", "t3ver_wsid", "t3ver_oid", "t3ver_state"];

#[derive(Debug)]
pub struct Record {
    pub(in crate::typo3) query: &'static RecordQuery,
    /// In the order of [`RecordQuery::all_columns`].
    pub(in crate::typo3) values: Box<[Value]>,
}

impl RecordQuery {
    pub const fn new(table: &'static str, key: &'static str, columns: &'static [&'static str]) -> Self {
        Self { table, key, filter: &[], columns }
    }

    pub(in crate::typo3) fn all_columns(&self) -> impl Iterator<Item = &'static str> {
        std::iter::once(self.key).chain(STATE_COLUMNS).chain(self.columns.iter().copied())
    }
}

impl Record {
    /// NULL for a column that the table lacks.
    pub fn value(&self, column: &str) -> &Value {
        let index = self.query.all_columns().position(|selected| selected == column);
        debug_assert!(index.is_some(), "`{column}` is not read from `{}`", self.query.table);
        index.and_then(|index| self.values.get(index)).unwrap_or(&Value::Null)
    }

    pub fn int(&self, column: &str) -> i64 {
        self.value(column).int()
    }

    pub fn text(&self, column: &str) -> Cow<'_, str> {
        self.value(column).text()
    }

    /// Neither deleted, nor hidden, nor a workspace draft.
    pub(in crate::typo3) fn is_enabled(&self) -> bool {
        ["deleted", "hidden", "t3ver_wsid", "t3ver_oid"].iter().all(|column| self.int(column) == 0)
            && self.int("t3ver_state") <= 0
    }
}
