//! What a response was made from. While all of it stays the same, so does the response.

use std::{
    ops::Range,
    sync::{Arc, Weak},
};

use super::{
    context::{ReadContext, Run},
    plan::{FetchPlan, Fetched},
};
use crate::typo3::{
    data::{FetchSet, RowSnapshot, Schema},
    sites::Sites,
};

/// The memory of a part besides its keys and columns.
const PART_BYTES: usize = 256;

pub struct Dependencies {
    pub plan: FetchPlan,
    /// One for each part of the plan.
    digests: Vec<Option<u64>>,
    /// Both are compared by identity.
    schema: Weak<Schema>,
    sites: Weak<Sites>,
    /// In Unix seconds. It has a start too, since a clock can be set back.
    valid: Range<i64>,
}

impl Dependencies {
    pub(super) fn new(context: &ReadContext) -> Self {
        Self {
            plan: FetchPlan::default(),
            digests: Vec::new(),
            schema: Arc::downgrade(&context.schema),
            sites: Arc::downgrade(&context.sites),
            valid: context.now()..i64::MAX,
        }
    }

    /// Of a run that had all its rows.
    pub fn of_run<T>(run: Run<T>, snapshot: &RowSnapshot, context: &ReadContext) -> Self {
        let mut dependencies = Self::new(context);
        dependencies.expire_at(run.valid_until);
        dependencies.add_rows(run.used, snapshot, context);
        dependencies
    }

    pub(super) fn expire_at(&mut self, second: i64) {
        self.valid.end = self.valid.end.min(second);
    }

    pub(super) fn add_rows(&mut self, used: FetchSet, snapshot: &RowSnapshot, context: &ReadContext) {
        let fetch_set = snapshot.reduced(used);
        let clock = context.clock();
        let times = snapshot.rows_of(&fetch_set).flat_map(|row| [row.starttime, row.endtime]);
        self.expire_at(times.filter_map(|time| clock.takes_effect(time)).min().unwrap_or(i64::MAX));
        self.digests.push(snapshot.digest(&fetch_set));
        self.plan.rows += snapshot.count(&fetch_set);
        self.plan.parts.push((snapshot.projection.clone(), fetch_set));
    }

    /// Whether the response would be the same if it were made from `fetched`.
    pub fn are_unchanged_in(&self, fetched: &Fetched) -> bool {
        let Fetched { context, snapshots } = fetched;
        let mut parts = self.plan.parts.iter().zip(&self.digests).zip(snapshots);
        self.valid.contains(&context.now())
            && self.schema.as_ptr() == Arc::as_ptr(&context.schema)
            && self.sites.as_ptr() == Arc::as_ptr(&context.sites)
            && self.digests.len() == snapshots.len()
            && parts.all(|(((projection, fetch_set), digest), snapshot)| {
                *projection == snapshot.projection
                    && digest.is_some()
                    && *digest == snapshot.digest(fetch_set)
            })
    }

    /// An estimate of its memory.
    pub fn bytes(&self) -> usize {
        let parts = self.plan.parts.iter();
        parts.map(|(projection, fetch_set)| PART_BYTES + projection.bytes() + fetch_set.bytes()).sum()
    }
}
