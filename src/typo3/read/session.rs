//! One connection, used for one answer.

use std::sync::Arc;

use super::{Budget, Exceeded, Meter, Plan, ReadError, Snapshot, repair_text, statement};
use crate::{
    db::{self, Connection},
    typo3::{
        self, Layout, Origin, Settings, Sites, Tree,
        row::Row,
        visibility::{self, Clock},
    },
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
            let mut wishes = match self.run(snapshot, &rules)? {
                Run::Done(answer) => return Ok(answer),
                Run::Lacks(wishes) => wishes,
            };
            self.begin().await?;
            self.budget.pages_left -= match self.fetch(snapshot, &wishes).await {
                // Subpages are wished for ahead of time, and their parent may yet turn out to be locked.
                Err(ReadError::Exceeded(Exceeded::Pages)) if !wishes.pages.is_empty() => {
                    wishes.parents.clear();
                    self.fetch(snapshot, &wishes).await?
                }
                fetched => fetched?,
            };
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

    /// Gives the number of visible subpages among the rows.
    pub(super) async fn fetch(&mut self, snapshot: &mut Snapshot, plan: &Plan) -> Result<usize, ReadError> {
        let (dialect, repairs) = (self.connection.dialect(), self.settings.utf8_in_latin1);
        for lookup in &plan.lookups {
            let uids = match lookup.sql(&self.layout, dialect, repairs) {
                Some(sql) => self.connection.tuples(&sql).await?.into_iter().map(|[uid]| uid.int()).collect(),
                None => Vec::new(),
            };
            snapshot.lookups.insert(lookup.clone(), uids);
        }
        if plan.pages.is_empty() && plan.parents.is_empty() {
            return Ok(0);
        }
        let (rows_left, pages_left) = (self.budget.rows_left(snapshot.row_count), self.budget.pages_left);
        let sql =
            statement::rows(&self.layout, dialect, &snapshot.selection, plan, rows_left.map(|left| left + 1));
        let (clock, version, counts_all) = (self.clock, self.layout.version, snapshot.selection.with_deleted);
        let is_counted = |row: &Row| {
            plan.parents.contains(&row.pid) && (counts_all || visibility::page(row, clock, version).is_ok())
        };
        let (mut rows, mut pages, mut received) = (Vec::new(), 0, 0);
        let each = |cells: &mut [db::Value]| {
            received += 1;
            cells.iter_mut().filter(|_| repairs).for_each(repair_text);
            if pages <= pages_left
                && let [original, cells @ ..] = cells
                && let Some(row) = Row::read(cells)
            {
                pages += usize::from(original.int() == 0 && is_counted(&row));
                rows.push((original.int(), Arc::new(row)));
            }
        };
        self.connection.each_row(&sql, each).await?;
        if rows_left.is_some_and(|left| received > left) {
            return Err(ReadError::Exceeded(Exceeded::Small));
        } else if pages > pages_left {
            return Err(ReadError::Exceeded(Exceeded::Pages));
        }
        snapshot.add(plan, rows);
        Ok(pages)
    }
}
