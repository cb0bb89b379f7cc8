//! The rows of one read.

use std::{
    collections::{BTreeMap, BTreeSet},
    hash::{Hash, Hasher},
    sync::Arc,
};

use rustc_hash::FxHashMap;

use super::{
    digest::Digester,
    fetch_set::FetchSet,
    lookup::Lookup,
    projection::Projection,
    record::{Record, RecordQuery},
    row::{Row, Uid},
};
use crate::db::Value;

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
    /// What the finished runs of a session's rules have looked at.
    pub(in crate::typo3) used: FetchSet,
    pub(in crate::typo3) row_count: usize,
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
            used: FetchSet::default(),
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
                if let Some(siblings) = children.get_mut(&row.pid).filter(|_| self.is_subpage(&row)) {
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

    /// Whether the row is fetched with its parent. A list must not depend on what else was fetched by uid.
    fn is_subpage(&self, row: &Row) -> bool {
        row.language == 0 && (self.projection.with_deleted || !row.deleted)
    }

    /// The part of `wanted` that has not been fetched.
    pub(in crate::typo3) fn missing(&self, mut wanted: FetchSet) -> FetchSet {
        wanted.pages.retain(|uid| !self.rows.contains_key(uid));
        wanted.parents.retain(|pid| !self.children.contains_key(pid));
        wanted.lookups.retain(|lookup| !self.lookups.contains_key(lookup));
        wanted.records.retain(|query, keys| {
            keys.retain(|key| !self.records.get(query).is_some_and(|known| known.contains_key(key)));
            !keys.is_empty()
        });
        wanted
    }

    /// The same rows with fewer keys: without the pages that come with one of the parents.
    pub(in crate::typo3) fn reduced(&self, mut fetch_set: FetchSet) -> FetchSet {
        let FetchSet { pages, parents, .. } = &mut fetch_set;
        let comes_with_parent = |row: &Row| parents.contains(&row.pid) && self.is_subpage(row);
        pages.retain(|uid| !matches!(self.rows.get(uid), Some(Some(row)) if comes_with_parent(row)));
        pages.shrink_to_fit();
        fetch_set
    }

    /// The rows of a fetch set, each page followed by its translations.
    pub(in crate::typo3) fn rows_of<'a>(&'a self, fetch_set: &'a FetchSet) -> impl Iterator<Item = &'a Row> {
        let by_uid = fetch_set.pages.iter().filter_map(|uid| self.rows.get(uid)?.as_ref());
        let by_parent = fetch_set.parents.iter().filter_map(|pid| self.children.get(pid)).flatten();
        let translations = |row: &Row| self.translations.get(&row.uid).into_iter().flatten();
        by_uid
            .chain(by_parent)
            .flat_map(move |row| [row].into_iter().chain(translations(row)))
            .map(|row| &**row)
    }

    /// The number of pages, translations and records in a fetch set.
    pub(in crate::typo3) fn count(&self, fetch_set: &FetchSet) -> usize {
        let records = fetch_set.records.iter().flat_map(|(query, keys)| {
            keys.iter().filter_map(|key| self.records.get(query)?.get(key)).map(Vec::len)
        });
        self.rows_of(fetch_set).count() + records.sum::<usize>()
    }

    /// Changes with anything that the rules can see through a fetch set. `None` if that has not been
    /// fetched whole. It depends on the order of the set, so compare it only for the same instance.
    pub(in crate::typo3) fn digest(&self, fetch_set: &FetchSet) -> Option<u64> {
        let has_pages = fetch_set.pages.iter().all(|uid| self.rows.contains_key(uid))
            && fetch_set.parents.iter().all(|pid| self.children.contains_key(pid));
        let mut digester = has_pages.then(Digester::default)?;
        self.rows_of(fetch_set).for_each(|row| digester.write_u64(row.digest));
        for lookup in &fetch_set.lookups {
            self.lookups.get(lookup)?.hash(&mut digester);
        }
        for (query, keys) in &fetch_set.records {
            self.absent_tables.contains(query.table).hash(&mut digester);
            for key in keys {
                let records = self.records.get(query)?.get(key)?;
                records.len().hash(&mut digester);
                records.iter().for_each(|record| record.values.hash(&mut digester));
            }
        }
        Some(digester.finish())
    }
}
