//! One connection, used for one answer.

use std::sync::Arc;

use super::{Budget, Exceeded, Meter, Plan, ReadError, Snapshot, repair_text, statement};
use crate::{
    db::{self, Connection},
    typo3::{self, Layout, Origin, Settings, Sites, Tree, row::Row, visibility::Clock},
};

pub struct Session {
    pub(in crate::typo3) connection: Connection,
    pub layout: Arc<Layout>,
    pub sites: Arc<Sites>,
    pub settings: Arc<Settings>,
    origin: Origin,
    clock: Clock,
    pub(in crate::typo3) in_transaction: bool,
    /// What is left, over all snapshots.
    pub budget: Budget,
}

/// How a run of the rules ends.
pub(super) enum Run<T> {
    Done(T),
    Lacks(Plan),
}

impl Session {
    pub(super) fn new(
        connection: Connection,
        layout: Arc<Layout>,
        sites: Arc<Sites>,
        settings: Arc<Settings>,
        origin: Origin,
    ) -> Self {
        let (clock, budget) = (Clock::at(typo3::now()), settings.budget());
        Self { connection, layout, sites, settings, origin, clock, in_transaction: false, budget }
    }

    pub(in crate::typo3) fn clock(&self) -> Clock {
        self.clock
    }

    pub async fn begin(&mut self) -> db::Result<()> {
        if !self.in_transaction {
            self.connection.begin_snapshot().await?;
            self.in_transaction = true;
        }
        Ok(())
    }

    /// Runs `rules` until they ask for nothing that `snapshot` lacks, with one statement a round.
    pub async fn resolve<T>(
        &mut self,
        snapshot: &mut Snapshot,
        rules: impl Fn(&Tree<'_>) -> T,
    ) -> Result<T, ReadError> {
        loop {
            let wishes = match self.run(snapshot, &rules)? {
                Run::Done(answer) => return Ok(answer),
                Run::Lacks(wishes) => wishes,
            };
            self.begin().await?;
            self.fetch(snapshot, &wishes).await?;
            snapshot.fetched.append(wishes);
        }
    }

    pub(super) fn run<T>(
        &mut self,
        snapshot: &Snapshot,
        rules: impl Fn(&Tree<'_>) -> T,
    ) -> Result<Run<T>, ReadError> {
        let tree = Tree {
            layout: &self.layout,
            sites: &self.sites,
            settings: &self.settings,
            origin: &self.origin,
            clock: self.clock,
            snapshot,
            wishes: Default::default(),
            misses: Default::default(),
            bases: Default::default(),
            meter: Meter::new(self.budget),
        };
        let answer = rules(&tree);
        // Only a run that had all its rows is charged: the number of rounds depends on invisible pages too.
        match (tree.meter.exceeded.get(), tree.misses.get()) {
            (None, 0) => {
                self.budget.visits_left -= tree.meter.visits.get();
                Ok(Run::Done(answer))
            }
            (None | Some(Exceeded::Visits(_)), 1..) => Ok(Run::Lacks(tree.wishes.into_inner())),
            (Some(exceeded), _) => Err(ReadError::Exceeded(exceeded)),
        }
    }

    pub(super) async fn fetch(&mut self, snapshot: &mut Snapshot, plan: &Plan) -> Result<(), ReadError> {
        let (dialect, repairs) = (self.connection.dialect(), self.settings.utf8_in_latin1);
        for lookup in &plan.lookups {
            let uids = match lookup.sql(&self.layout, dialect, repairs) {
                Some(sql) => self.connection.tuples(&sql).await?.into_iter().map(|[uid]| uid.int()).collect(),
                None => Vec::new(),
            };
            snapshot.lookups.insert(lookup.clone(), uids);
        }
        if plan.pages.is_empty() && plan.parents.is_empty() {
            return Ok(());
        }
        let (max_rows, exceeded) = self.budget.max_rows();
        let rows_left = max_rows.saturating_sub(snapshot.row_count);
        let sql = statement::rows(&self.layout, dialect, &snapshot.selection, plan, rows_left + 1);
        let mut rows = Vec::new();
        let each = |cells: &mut [db::Value]| {
            cells.iter_mut().filter(|_| repairs).for_each(repair_text);
            if let [original, cells @ ..] = cells {
                rows.extend(Row::read(cells).map(|row| (original.int(), Arc::new(row))));
            }
        };
        self.connection.each_row(&sql, each).await?;
        if rows.len() > rows_left {
            return Err(ReadError::Exceeded(exceeded));
        }
        snapshot.add(plan, rows);
        Ok(())
    }
}
