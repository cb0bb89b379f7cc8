//! The limits of one read.
//!
//! A limit error must not reveal invisible pages, so the limit that a client can reach counts only
//! visible ones. The work on the others is bounded by the deadline, and by a row limit that almost no
//! table reaches.

use std::{cell::Cell, time::Instant};

/// Pages are also visited without being shown, for example to count them.
const VISITS_PER_PAGE: usize = 4;
const SPARE_VISITS: usize = 10_000;
const MAX_ROWS: usize = 1_000_000;
/// Up to here a read takes a few milliseconds.
pub const SMALL_ROWS: usize = 5_000;
const SMALL_STEPS: usize = 200_000;
const STEPS_BETWEEN_CLOCKS: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BudgetExceeded {
    /// More rows than this would have to be loaded.
    Rows(usize),
    /// The rules would visit more visible pages than this.
    Visits(usize),
    Deadline,
    /// The read exceeds the budget of a small menu.
    Small,
}

#[derive(Clone, Copy, Debug)]
pub struct ReadBudget {
    max_visits: usize,
    pub(in crate::typo3) visits_left: usize,
    deadline: Instant,
    /// Set for a read on an async worker.
    small_rows: Option<usize>,
}

impl ReadBudget {
    /// For a response of up to `pages` pages.
    pub fn new(pages: usize, deadline: Instant) -> Self {
        let max = pages.saturating_mul(VISITS_PER_PAGE).saturating_add(SPARE_VISITS);
        Self { max_visits: max, visits_left: max, deadline, small_rows: None }
    }

    /// Fails with [`BudgetExceeded::Small`] instead of blocking an async worker.
    pub fn small(self) -> Self {
        Self { small_rows: Some(SMALL_ROWS), ..self }
    }

    /// Like `small`, with room for the rows of other requests beside the largest small one.
    pub(in crate::typo3) fn shared(self) -> Self {
        Self { small_rows: Some(2 * SMALL_ROWS), ..self }
    }

    /// How many rows of any kind a snapshot may have, and the error for more.
    pub(in crate::typo3) fn max_rows(&self) -> (usize, BudgetExceeded) {
        let max = self.max_visits.max(MAX_ROWS);
        self.small_rows.map_or((max, BudgetExceeded::Rows(max)), |rows| (rows, BudgetExceeded::Small))
    }
}

/// Meters one run of the rules. Once a limit is exceeded, the tree returns no more rows, so the run ends.
pub struct BudgetMeter {
    budget: ReadBudget,
    steps: Cell<usize>,
    pub(in crate::typo3) visits: Cell<usize>,
    pub(in crate::typo3) exceeded: Cell<Option<BudgetExceeded>>,
}

impl BudgetMeter {
    pub(in crate::typo3) fn new(budget: ReadBudget) -> Self {
        Self { budget, steps: 0.into(), visits: 0.into(), exceeded: None.into() }
    }

    /// Counts rows that a rule looks at, visible or not.
    pub fn step(&self, rows: usize) -> bool {
        let before = self.steps.get();
        let after = self.steps.get() + rows;
        self.steps.set(after);
        if before / STEPS_BETWEEN_CLOCKS != after / STEPS_BETWEEN_CLOCKS {
            if self.budget.small_rows.is_some() && after > SMALL_STEPS {
                self.exceeded.set(Some(BudgetExceeded::Small));
            } else if Instant::now() >= self.budget.deadline {
                self.exceeded.set(Some(BudgetExceeded::Deadline));
            }
        }
        self.exceeded.get().is_none()
    }

    /// Counts pages of a list that the caller may see, whether or not they reach the response.
    pub fn visit(&self, pages: usize) {
        self.visits.set(self.visits.get() + pages);
        if self.visits.get() > self.budget.visits_left && self.exceeded.get().is_none() {
            self.exceeded.set(Some(BudgetExceeded::Visits(self.budget.max_visits)));
        }
    }
}
