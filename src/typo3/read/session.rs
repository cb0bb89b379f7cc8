//! One connection, used for one response.

use std::sync::Arc;

use super::{
    context::ReadContext,
    dependencies::Dependencies,
    error::ReadError,
    plan::{FetchPlan, Fetched},
    records::RecordTables,
    statement,
};
use crate::{
    db::{self, Connection},
    typo3::{
        data::{Audience, Digester, FetchSet, ReadBudget, Row, RowSnapshot, repair_text},
        rules::PageTree,
        sites::Origin,
    },
};

pub struct ReadSession {
    pub(in crate::typo3) connection: Connection,
    pub context: ReadContext,
    tables: Arc<RecordTables>,
    origin: Origin,
    /// Anonymous unless it is set.
    pub audience: Audience,
    pub(in crate::typo3) in_transaction: bool,
    /// The remaining budget, over all snapshots.
    pub budget: ReadBudget,
    dependencies: Dependencies,
}

impl ReadSession {
    pub(super) fn new(
        connection: Connection,
        context: ReadContext,
        tables: Arc<RecordTables>,
        origin: Origin,
    ) -> Self {
        Self {
            connection,
            tables,
            origin,
            audience: Audience::default(),
            in_transaction: false,
            budget: context.settings.budget(),
            dependencies: Dependencies::new(&context),
            context,
        }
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
            let run = self.context.run(snapshot, &self.origin, &self.audience, self.budget, &rules)?;
            // Only a run that had all its rows is charged: the number of rounds depends on invisible pages too.
            if let Some(result) = run.result {
                self.budget.visits_left -= run.visits;
                self.dependencies.expire_at(run.valid_until);
                snapshot.used.add(&run.used);
                return Ok(result);
            }
            let missing = snapshot.missing(run.used);
            self.begin().await?;
            self.fetch(snapshot, &missing).await?;
        }
    }

    /// Counts the rows that the rules have used of `snapshot` among the session's dependencies.
    pub fn depend_on(&mut self, mut snapshot: RowSnapshot) {
        let used = std::mem::take(&mut snapshot.used);
        if !used.is_empty() {
            self.dependencies.add_rows(used, &snapshot, &self.context);
        }
    }

    /// Ends the session.
    pub fn into_dependencies(self) -> Dependencies {
        self.dependencies
    }

    /// A single statement is a snapshot by itself, and needs no transaction.
    pub async fn fetch_plan(&mut self, plan: &FetchPlan) -> Result<Fetched, ReadError> {
        if !plan.is_one_statement() {
            self.begin().await?;
        }
        let mut snapshots = Vec::new();
        for (projection, fetch_set) in &plan.parts {
            let mut snapshot = RowSnapshot::new(projection.clone());
            self.fetch(&mut snapshot, fetch_set).await?;
            snapshots.push(snapshot);
        }
        Ok(Fetched { context: self.context.clone(), snapshots })
    }

    async fn fetch(&mut self, snapshot: &mut RowSnapshot, fetch_set: &FetchSet) -> Result<(), ReadError> {
        let dialect = self.connection.dialect();
        let utf8_in_latin1 = self.context.settings.utf8_in_latin1;
        for lookup in &fetch_set.lookups {
            let uids = match lookup.sql(&self.context.schema, dialect, utf8_in_latin1) {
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
        let sql =
            statement::rows(&self.context.schema, dialect, &snapshot.projection, fetch_set, rows_left + 1);
        let mut rows = Vec::new();
        let mut digester = Digester::default();
        let each = |cells: &mut [db::Value]| {
            if utf8_in_latin1 {
                cells.iter_mut().for_each(repair_text);
            }
            if let [original, cells @ ..] = cells {
                rows.extend(Row::read(cells, &mut digester).map(|row| (original.int(), Arc::new(row))));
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
