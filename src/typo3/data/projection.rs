//! The columns and the translations that a read loads.

use std::collections::BTreeSet;

use super::{row::Row, schema::Schema};
use crate::db::Value;

/// What a read loads of each page, besides what the rules need.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Projection {
    /// In lower case.
    pub(in crate::typo3) columns: Vec<String>,
    pub(in crate::typo3) languages: Languages,
    pub(in crate::typo3) with_deleted: bool,
}

/// The translations to load.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Languages {
    Only(BTreeSet<i64>),
    All,
}

impl Projection {
    /// A column that the table lacks is left out, and reads as NULL.
    pub fn new<'a>(
        schema: &Schema,
        columns: impl IntoIterator<Item = &'a str>,
        languages: Languages,
    ) -> Self {
        // From 14 on, a menu's test of a link page reads this column.
        let columns = columns.into_iter().chain((schema.version >= 14).then_some("link"));
        let columns: BTreeSet<_> =
            columns.filter(|name| schema.pages.has(name)).map(str::to_lowercase).collect();
        Self { columns: columns.into_iter().collect(), languages, with_deleted: false }
    }

    /// Also loads deleted subpages and translations.
    pub fn with_deleted(self, with_deleted: bool) -> Self {
        Self { with_deleted, ..self }
    }

    pub fn value<'a>(&self, row: &'a Row, column: &str) -> &'a Value {
        let index = self.columns.iter().position(|selected| selected == column);
        index.and_then(|index| row.values.get(index)).unwrap_or(&Value::Null)
    }

    /// An estimate of its memory.
    pub(in crate::typo3) fn bytes(&self) -> usize {
        let languages = if let Languages::Only(ids) = &self.languages { ids.len() } else { 0 };
        self.columns.iter().map(|name| size_of::<String>() + name.len()).sum::<usize>() + languages * 16
    }

    /// Each projected column of a row.
    pub fn values<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = (&'a str, &'a Value)> {
        self.columns.iter().map(String::as_str).zip(&row.values)
    }
}
