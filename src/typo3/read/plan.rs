//! Rows to fetch in one go, and the rows that came.

use std::sync::Arc;

use super::context::{ReadContext, Run};
use crate::typo3::data::{FetchSet, Projection, RowSnapshot, SMALL_ROWS};

/// Each part takes at least one statement.
const MAX_SHARED_PARTS: usize = 8;

/// The rows that a response needs, as far as they are known.
#[derive(Clone, Default)]
pub struct FetchPlan {
    /// A menu has one. A GraphQL query has one for its pages, and one for each menu.
    pub(super) parts: Vec<(Arc<Projection>, FetchSet)>,
    /// How many there were the last time.
    pub(super) rows: usize,
    /// Whether it has keys that were never fetched, and so may bring any number of rows.
    pub(super) is_new: bool,
}

/// The rows of one or more plans, all from one moment.
pub struct Fetched {
    pub context: ReadContext,
    /// One for each part of the plans.
    pub snapshots: Vec<RowSnapshot>,
}

impl FetchPlan {
    /// For the next attempt after a run that lacked rows or columns.
    pub fn for_retry<T>(run: Run<T>, snapshot: &RowSnapshot, projection: Arc<Projection>) -> Self {
        let fetch_set = snapshot.reduced(run.used);
        Self { rows: snapshot.count(&fetch_set), parts: vec![(projection, fetch_set)], is_new: true }
    }

    /// Keeps the keys of an earlier attempt, which a run that ended early has not reached again.
    pub fn including(mut self, earlier: &Self) -> Self {
        for ((_, own), (_, more)) in self.parts.iter_mut().zip(&earlier.parts) {
            own.add(more);
        }
        Self { rows: self.rows.max(earlier.rows), ..self }
    }

    /// Whether it may be part of a shared read.
    pub fn is_small(&self) -> bool {
        self.rows <= SMALL_ROWS && self.parts.len() <= MAX_SHARED_PARTS
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub(super) fn is_one_statement(&self) -> bool {
        self.parts.len() < 2 && self.parts.iter().all(|(_, fetch_set)| fetch_set.is_one_statement())
    }
}
