//! The rows of one read.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use rustc_hash::FxHashMap;

use super::{
    lookup::Lookup,
    projection::Projection,
    record::{Record, RecordQuery},
    row::{Row, Uid},
};
use crate::db::Value;

/// Rows to fetch.
#[derive(Clone, Debug, Default)]
pub struct FetchSet {
    pub(in crate::typo3) pages: BTreeSet<Uid>,
    pub(in crate::typo3) parents: BTreeSet<Uid>,
    pub(in crate::typo3) lookups: BTreeSet<Lookup>,
    pub(in crate::typo3) records: BTreeMap<&'static RecordQuery, BTreeSet<Value>>,
}

#[derive(Debug)]
pub struct RowSnapshot {
    pub projection: Arc<Projection>,
    /// `None` for a uid that was requested and does not exist.
    pub(in crate::typo3) rows: FxHashMap<Uid, Option<Arc<Row>>>,
    pub(in crate::typo3) children: FxHashMap<Uid, Vec<Arc<Row>>>,
    pub(in crate::typo3) translations: FxHashMap<Uid, Vec<Arc<Row>>>,
    pub(in crate::typo3) lookups: BTreeMap<Lookup, Vec<Uid>>,
    /// By the value of the query's key, in the order of their uids.
    pub(in crate::typo3) records: BTreeMap<&'static RecordQuery, BTreeMap<Value, Vec<Record>>>,
    pub(in crate::typo3) absent_tables: BTreeSet<&'static str>,
    pub(in crate::typo3) fetched: FetchSet,
    pub(in crate::typo3) row_count: usize,
}

impl FetchSet {
    pub fn size(&self) -> usize {
        self.pages.len()
            + self.parents.len()
            + self.lookups.len()
            + self.records.values().map(BTreeSet::len).sum::<usize>()
    }

    /// Whether fetching it takes one statement, which needs no transaction.
    pub(in crate::typo3) fn is_one_statement(&self) -> bool {
        self.lookups.is_empty() && self.records.is_empty()
    }

    pub(in crate::typo3) fn append(&mut self, mut more: FetchSet) {
        self.pages.append(&mut more.pages);
        self.parents.append(&mut more.parents);
        self.lookups.append(&mut more.lookups);
        for (query, mut keys) in more.records {
            self.records.entry(query).or_default().append(&mut keys);
        }
    }
}

impl RowSnapshot {
    pub fn new(projection: Arc<Projection>) -> Self {
        Self {
            projection,
            rows: FxHashMap::default(),
            children: FxHashMap::default(),
            translations: FxHashMap::default(),
            lookups: BTreeMap::new(),
            records: BTreeMap::new(),
            absent_tables: BTreeSet::new(),
            fetched: FetchSet::default(),
            row_count: 0,
        }
    }

    /// Stores the result of a query for `keys`; `None` if its table does not exist. Unlike the database,
    /// it compares texts exactly.
    pub(in crate::typo3) fn add_records(
        &mut self,
        query: &'static RecordQuery,
        keys: &BTreeSet<Value>,
        records: Option<Vec<Record>>,
    ) {
        self.absent_tables.extend(records.is_none().then_some(query.table));
        let mut records = records.unwrap_or_default();
        self.row_count += records.len();
        records.sort_by_key(|record| record.int("uid"));
        let mut by_key: BTreeMap<_, _> = keys.iter().map(|key| (key.clone(), Vec::new())).collect();
        for record in records {
            if let Some(group) = by_key.get_mut(record.value(query.key)) {
                group.push(record);
            }
        }
        self.records.entry(query).or_default().extend(by_key);
    }

    /// Stores the result of `fetch_set`: each row with the uid of the page that it translates, or 0.
    pub(in crate::typo3) fn add(&mut self, fetch_set: &FetchSet, rows: Vec<(Uid, Arc<Row>)>) {
        self.row_count += rows.len();
        self.rows.reserve(rows.len());
        self.rows.extend(fetch_set.pages.iter().map(|uid| (*uid, None)));
        let mut children: FxHashMap<_, _> = fetch_set.parents.iter().map(|pid| (*pid, Vec::new())).collect();
        for (original, row) in rows {
            if original != 0 {
                let known = self.translations.entry(original).or_default();
                if let Err(index) = known.binary_search_by_key(&row.uid, |known| known.uid) {
                    known.insert(index, row);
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
