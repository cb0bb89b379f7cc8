//! The rows of one read.

use std::{collections::BTreeSet, sync::Arc};

use rustc_hash::FxHashMap;

use super::{
    lookup::Lookup,
    projection::Projection,
    row::{Row, Uid},
};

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
    /// `None` for a uid that was requested and does not exist.
    pub(in crate::typo3) rows: FxHashMap<Uid, Option<Arc<Row>>>,
    pub(in crate::typo3) children: FxHashMap<Uid, Vec<Arc<Row>>>,
    pub(in crate::typo3) translations: FxHashMap<Uid, Vec<Arc<Row>>>,
    pub(in crate::typo3) lookups: std::collections::BTreeMap<Lookup, Vec<Uid>>,
    pub(in crate::typo3) fetched: FetchSet,
    pub(in crate::typo3) row_count: usize,
}

impl FetchSet {
    pub fn size(&self) -> usize {
        self.pages.len() + self.parents.len() + self.lookups.len()
    }

    pub(in crate::typo3) fn append(&mut self, mut more: FetchSet) {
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
