//! One connection, used for one response.

use std::sync::Arc;

use super::{error::ReadError, records::RecordTables, statement};
use crate::{
    clock,
    db::{self, Connection},
    typo3::{
        data::{
            Audience, BudgetExceeded, BudgetMeter, FetchSet, ReadBudget, Row, RowSnapshot, Schema, Settings,
            repair_text,
        },
        rules::{PageTree, visibility::Clock},
        sites::{Origin, Sites},
    },
};

pub struct ReadSession {
    pub(in crate::typo3) connection: Connection,
    pub schema: Arc<Schema>,
    pub sites: Arc<Sites>,
    pub settings: Arc<Settings>,
    tables: Arc<RecordTables>,
    origin: Origin,
    /// Anonymous unless it is set.
    pub audience: Audience,
    clock: Clock,
    pub(in crate::typo3) in_transaction: bool,
    /// The remaining budget, over all snapshots.
    pub budget: ReadBudget,
}

/// How a run of the rules ends.
pub(super) enum RunResult<T> {
    Done(T),
    Missing(FetchSet),
}

impl ReadSession {
    pub(super) fn new(
        connection: Connection,
        schema: Arc<Schema>,
        tables: Arc<RecordTables>,
        sites: Arc<Sites>,
        settings: Arc<Settings>,
        origin: Origin,
    ) -> Self {
        let clock = Clock::at(clock::now());
        let budget = settings.budget();
        Self {
            connection,
            schema,
            tables,
            sites,
            settings,
            origin,
            audience: Audience::default(),
            clock,
            in_transaction: false,
            budget,
        }
    }

    pub(in crate::typo3) fn clock(&self) -> Clock {
        self.clock
    }

    pub async fn has_table(&mut self, name: &'static str) -> db::Result<bool> {
        Ok(self.tables.describe(&mut self.connection, name).await?.is_some())
    }

    pub async fn begin(&mut self) -> db::Result<()> {
        if !self.in_transaction {
            self.connection.begin_snapshot().await?;
            self.in_transaction = true;
        }
        Ok(())
    }

    /// Runs `rules` until they ask for nothing that `snapshot` lacks, with one statement per round.
    pub async fn resolve<T>(
        &mut self,
        snapshot: &mut RowSnapshot,
        rules: impl Fn(&PageTree<'_>) -> T,
    ) -> Result<T, ReadError> {
        loop {
            let missing = match self.run(snapshot, &rules)? {
                RunResult::Done(result) => return Ok(result),
                RunResult::Missing(missing) => missing,
            };
            self.begin().await?;
            self.fetch(snapshot, &missing).await?;
            snapshot.fetched.append(missing);
        }
    }

    pub(super) fn run<T>(
        &mut self,
        snapshot: &RowSnapshot,
        rules: impl Fn(&PageTree<'_>) -> T,
    ) -> Result<RunResult<T>, ReadError> {
        let mut tree = PageTree {
            schema: &self.schema,
            sites: &self.sites,
            settings: &self.settings,
            origin: &self.origin,
            clock: self.clock,
            groups: Default::default(),
            ignores_groups: Default::default(),
            other_change: Default::default(),
            snapshot,
            missing: Default::default(),
            misses: Default::default(),
            bases: Default::default(),
            meter: BudgetMeter::new(self.budget),
        };
        tree.groups = tree.resolve_groups(&self.audience);
        if tree.misses.get() > 0 {
            return Ok(RunResult::Missing(tree.missing.into_inner()));
        }
        let result = rules(&tree);
        // Only a run that had all its rows is charged: the number of rounds depends on invisible pages too.
        match (tree.meter.exceeded.get(), tree.misses.get()) {
            (None, 0) => {
                self.budget.visits_left -= tree.meter.visits.get();
                Ok(RunResult::Done(result))
            }
            (None | Some(BudgetExceeded::Visits(_)), 1..) => {
                Ok(RunResult::Missing(tree.missing.into_inner()))
            }
            (Some(exceeded), _) => Err(ReadError::Exceeded(exceeded)),
        }
    }

    pub(super) async fn fetch(
        &mut self,
        snapshot: &mut RowSnapshot,
        fetch_set: &FetchSet,
    ) -> Result<(), ReadError> {
        let dialect = self.connection.dialect();
        let utf8_in_latin1 = self.settings.utf8_in_latin1;
        for lookup in &fetch_set.lookups {
            let uids = match lookup.sql(&self.schema, dialect, utf8_in_latin1) {
                Some(sql) => self.connection.tuples(&sql).await?.into_iter().map(|[uid]| uid.int()).collect(),
                None => Vec::new(),
            };
            snapshot.lookups.insert(lookup.clone(), uids);
        }
        let (max_rows, exceeded) = self.budget.max_rows();
        for (query, keys) in &fetch_set.records {
            let rows_left = max_rows.saturating_sub(snapshot.row_count);
            let records =
                self.tables.fetch(&mut self.connection, query, keys, utf8_in_latin1, rows_left + 1).await?;
            if records.as_ref().is_some_and(|records| records.len() > rows_left) {
                return Err(ReadError::Exceeded(exceeded));
            }
            snapshot.add_records(query, keys, records);
        }
        if fetch_set.pages.is_empty() && fetch_set.parents.is_empty() {
            return Ok(());
        }
        let rows_left = max_rows.saturating_sub(snapshot.row_count);
        let sql = statement::rows(&self.schema, dialect, &snapshot.projection, fetch_set, rows_left + 1);
        let mut rows = Vec::new();
        let each = |cells: &mut [db::Value]| {
            if utf8_in_latin1 {
                cells.iter_mut().for_each(repair_text);
            }
            if let [original, cells @ ..] = cells {
                rows.extend(Row::read(cells).map(|row| (original.int(), Arc::new(row))));
            }
        };
        self.connection.each_row(&sql, each).await?;
        if rows.len() > rows_left {
            return Err(ReadError::Exceeded(exceeded));
        }
        snapshot.add(fetch_set, rows);
        Ok(())
    }
}
