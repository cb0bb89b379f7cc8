//! Which rows a read fetches.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::{lookup::Lookup, record::RecordQuery, row::Uid};
use crate::db::Value;

/// The memory of a uid in a hash set, and of a key or a lookup in a tree, without its text.
const UID_BYTES: usize = 20;
const KEY_BYTES: usize = 128;

#[derive(Clone, Debug, Default)]
pub struct FetchSet {
    pub(in crate::typo3) pages: FxHashSet<Uid>,
    pub(in crate::typo3) parents: FxHashSet<Uid>,
    pub(in crate::typo3) lookups: BTreeSet<Lookup>,
    pub(in crate::typo3) records: BTreeMap<&'static RecordQuery, BTreeSet<Value>>,
}

impl FetchSet {
    pub(in crate::typo3) fn is_empty(&self) -> bool {
        self.pages.is_empty() && self.parents.is_empty() && self.is_one_statement()
    }

    /// Whether fetching it takes one statement, which needs no transaction.
    pub(in crate::typo3) fn is_one_statement(&self) -> bool {
        self.lookups.is_empty() && self.records.is_empty()
    }

    pub(in crate::typo3) fn add(&mut self, more: &FetchSet) {
        self.pages.extend(&more.pages);
        self.parents.extend(&more.parents);
        self.lookups.extend(more.lookups.iter().cloned());
        for (query, keys) in &more.records {
            self.records.entry(query).or_default().extend(keys.iter().cloned());
        }
    }

    /// An estimate of its memory.
    pub(in crate::typo3) fn bytes(&self) -> usize {
        let keys = self.records.values().flatten().map(|key| KEY_BYTES + key.text().len());
        let lookups = self.lookups.iter().map(|lookup| KEY_BYTES + lookup.text_bytes());
        (self.pages.len() + self.parents.len()) * UID_BYTES + keys.chain(lookups).sum::<usize>()
    }
}
