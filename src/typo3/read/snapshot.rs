//! The rows of one read.

use std::{collections::BTreeSet, sync::Arc};

use rustc_hash::FxHashMap;

use super::lookup::Lookup;
use crate::{
    db::Value,
    typo3::{Uid, row::Row, schema::Schema},
};

/// What a read loads of each page, besides what the rules need.
#[derive(Debug)]
pub struct Projection {
    /// In lower case.
    pub(super) columns: Vec<String>,
    pub(super) languages: Languages,
    pub(super) with_deleted: bool,
}

/// The translations to load.
#[derive(Clone, Debug, PartialEq)]
pub enum Languages {
    Only(BTreeSet<i64>),
    All,
}

/// Rows to fetch.
#[derive(Clone, Debug, Default)]
pub struct FetchSet {
    pub(in crate::typo3) pages: BTreeSet<Uid>,
    pub(in crate::typo3) parents: BTreeSet<Uid>,
    pub(in crate::typo3) lookups: BTreeSet<Lookup>,
}

#[derive(Debug)]
pub struct RowSnapshot {
    pub projection: Arc<Projection>,
    /// `None` for a uid that was asked for and does not exist.
    pub(in crate::typo3) rows: FxHashMap<Uid, Option<Arc<Row>>>,
    pub(in crate::typo3) children: FxHashMap<Uid, Vec<Arc<Row>>>,
    pub(in crate::typo3) translations: FxHashMap<Uid, Vec<Arc<Row>>>,
    pub(in crate::typo3) lookups: std::collections::BTreeMap<Lookup, Vec<Uid>>,
    pub(super) fetched: FetchSet,
    pub(in crate::typo3) row_count: usize,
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

    /// Each selected column of a row.
    pub fn values<'a>(&'a self, row: &'a Row) -> impl Iterator<Item = (&'a str, &'a Value)> {
        self.columns.iter().map(String::as_str).zip(&row.values)
    }
}

impl FetchSet {
    pub fn size(&self) -> usize {
        self.pages.len() + self.parents.len() + self.lookups.len()
    }

    pub(super) fn append(&mut self, mut more: FetchSet) {
        self.pages.append(&mut more.pages);
        self.parents.append(&mut more.parents);
        self.lookups.append(&mut more.lookups);
    }
}

impl RowSnapshot {
    pub fn new(projection: Arc<Projection>) -> Self {
        Self {
            projection,
            rows: FxHashMap::default(),
            children: FxHashMap::default(),
            translations: FxHashMap::default(),
            lookups: Default::default(),
            fetched: FetchSet::default(),
            row_count: 0,
        }
    }

    /// Files the answer to `plan`: each row with the uid of the page that it translates, or 0.
    pub(super) fn add(&mut self, fetch_set: &FetchSet, rows: Vec<(Uid, Arc<Row>)>) {
        self.row_count += rows.len();
        self.rows.reserve(rows.len());
        self.rows.extend(fetch_set.pages.iter().map(|uid| (*uid, None)));
        let mut children: FxHashMap<_, _> = fetch_set.parents.iter().map(|pid| (*pid, Vec::new())).collect();
        for (original, row) in rows {
            if original != 0 {
                let known = self.translations.entry(original).or_default();
                if let Err(place) = known.binary_search_by_key(&row.uid, |known| known.uid) {
                    known.insert(place, row);
                }
            } else if row.uid > 0 {
                if let Some(siblings) = children.get_mut(&row.pid) {
                    siblings.push(row.clone());
                }
                self.rows.insert(row.uid, Some(row));
            }
        }
        for siblings in children.values_mut() {
            siblings.sort_unstable_by_key(|row| (row.sorting, row.uid));
            siblings.dedup_by_key(|row| row.uid);
        }
        self.children.extend(children);
    }
}

/// Turns `Ã¤` back into `ä`: UTF-8 bytes that were stored as latin1. Other text stays as it is.
pub fn repair_text(value: &mut Value) {
    if let Value::Text(text) = value
        && !text.is_ascii()
        && let (bytes, _, false) = encoding_rs::WINDOWS_1252.encode(text)
        && let Ok(repaired) = str::from_utf8(&bytes)
    {
        *text = repaired.to_owned();
    }
}

/// Text as the database holds it: the reverse of [`repair_text`], where that is in use.
pub fn stored_text(text: &str, utf8_in_latin1: bool) -> String {
    if utf8_in_latin1 {
        encoding_rs::WINDOWS_1252.decode_without_bom_handling(text.as_bytes()).0.into_owned()
    } else {
        text.to_owned()
    }
}
