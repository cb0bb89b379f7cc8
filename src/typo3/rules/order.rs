//! Sorts and compares values about as the database does.

use std::{cmp::Reverse, sync::Arc};

use crate::{
    db::Value,
    typo3::data::{Projection, Row},
};

/// One part of an `ORDER BY`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SortKey {
    /// In lower case.
    pub column: String,
    pub is_descending: bool,
}

impl SortKey {
    /// Parses `title, crdate DESC`. The error is the part that is not understood.
    pub fn parse_list(text: &str) -> Result<Vec<Self>, &str> {
        text.split(',').map(|part| Self::parse(part).ok_or(part.trim())).collect()
    }

    pub fn print_list(keys: &[Self]) -> String {
        let print = |key: &Self| format!("{}{}", key.column, if key.is_descending { " DESC" } else { "" });
        keys.iter().map(print).collect::<Vec<_>>().join(", ")
    }

    fn parse(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase();
        let (column, is_descending) = match *text.split_whitespace().collect::<Vec<_>>() {
            [column] | [column, "asc"] => (column, false),
            [column, "desc"] => (column, true),
            _ => return None,
        };
        let column = column.strip_prefix("pages.").unwrap_or(column);
        let is_name = !column.is_empty() && column.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        is_name.then(|| Self { column: column.to_owned(), is_descending })
    }

    /// Rows that are equal in all keys keep their order.
    pub fn sort(keys: &[Self], rows: &mut [&Arc<Row>], projection: &Projection) {
        for key in keys.iter().rev() {
            let value = |row: &&Arc<Row>| match projection.value(row, &key.column) {
                Value::Text(text) => Value::Text(folded(text)),
                other => other.clone(),
            };
            if key.is_descending {
                rows.sort_by_cached_key(|row| Reverse(value(row)));
            } else {
                rows.sort_by_cached_key(value);
            }
        }
    }
}

/// Without case, and Latin letters without accents, as in TYPO3's default collation.
pub fn folded(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for c in text.chars().flat_map(char::to_lowercase) {
        match c {
            '\u{300}'..='\u{36f}' => {}
            '\u{c0}'..='\u{24f}' | '\u{1e00}'..='\u{1eff}' => {
                plain += deunicode::deunicode_char(c).unwrap_or_default()
            }
            _ => plain.push(c),
        }
    }
    plain
}
