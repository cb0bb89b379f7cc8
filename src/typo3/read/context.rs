//! What the rules run under, besides their rows.

use std::{sync::Arc, time::Instant};

use jiff::Timestamp;

use super::error::ReadError;
use crate::typo3::{
    data::{Audience, BudgetExceeded, BudgetMeter, FetchSet, ReadBudget, RowSnapshot, Schema, Settings},
    rules::{PageTree, visibility::Clock},
    sites::{Origin, Sites},
};

/// The configuration and the time at the start of a read.
#[derive(Clone)]
pub struct ReadContext {
    pub schema: Arc<Schema>,
    pub sites: Arc<Sites>,
    pub settings: Arc<Settings>,
    /// On both clocks.
    pub started: (Instant, Timestamp),
}

/// One run of the rules.
pub struct Run<T> {
    /// `None` if rows were missing.
    pub result: Option<T>,
    /// All that the rules have asked for, missing or not.
    pub(super) used: FetchSet,
    pub(super) visits: usize,
    /// When the result can change for another reason than a page's start or end.
    pub(super) valid_until: i64,
}

impl ReadContext {
    pub(super) fn new(schema: Arc<Schema>, sites: Arc<Sites>, settings: Arc<Settings>) -> Self {
        Self { schema, sites, settings, started: (Instant::now(), Timestamp::now()) }
    }

    /// Unix seconds.
    pub(super) fn now(&self) -> i64 {
        self.started.1.as_second()
    }

    pub(in crate::typo3) fn clock(&self) -> Clock {
        Clock::at(self.now())
    }

    pub fn run<T>(
        &self,
        snapshot: &RowSnapshot,
        origin: &Origin,
        audience: &Audience,
        budget: ReadBudget,
        rules: impl Fn(&PageTree<'_>) -> T,
    ) -> Result<Run<T>, ReadError> {
        let mut tree = PageTree {
            schema: &self.schema,
            sites: &self.sites,
            settings: &self.settings,
            origin,
            clock: self.clock(),
            second: self.now(),
            has_read_second: self.sites.reads_clock.into(),
            groups: Default::default(),
            ignores_groups: Default::default(),
            other_change: Default::default(),
            snapshot,
            used: Default::default(),
            misses: Default::default(),
            bases: Default::default(),
            last_site: Default::default(),
            meter: BudgetMeter::new(budget),
        };
        tree.groups = tree.resolve_groups(audience);
        let result = (tree.misses.get() == 0).then(|| rules(&tree));
        let result = match (tree.meter.exceeded.get(), tree.misses.get()) {
            (None, 0) => result,
            (None | Some(BudgetExceeded::Visits(_)), 1..) => None,
            (Some(exceeded), _) => return Err(ReadError::Exceeded(exceeded)),
        };
        let next_second = tree.has_read_second.get().then_some(tree.second + 1);
        Ok(Run {
            result,
            visits: tree.meter.visits.get(),
            valid_until: next_second.or(tree.other_change.get()).unwrap_or(i64::MAX),
            used: tree.used.into_inner(),
        })
    }
}
