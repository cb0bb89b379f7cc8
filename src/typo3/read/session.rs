//! One connection, used for one answer.

use std::sync::Arc;

use super::{Plan, ReadError, Snapshot, repair_text, statement};
use crate::{
    db::{self, Connection},
    typo3::{self, Layout, Origin, Settings, Sites, Tree, row::Row, visibility::Clock},
};

/// Invisible pages and translations are loaded but not shown, so rows may exceed pages by this factor.
const ROWS_PER_PAGE: usize = 4;
const SPARE_ROWS: usize = 10_000;

pub struct Session {
    pub(in crate::typo3) connection: Connection,
    pub layout: Arc<Layout>,
    pub sites: Arc<Sites>,
    pub settings: Arc<Settings>,
    origin: Origin,
    clock: Clock,
    pub(in crate::typo3) in_transaction: bool,
    rows_left: usize,
}

impl Session {
    pub(super) fn new(
        connection: Connection,
        layout: Arc<Layout>,
        sites: Arc<Sites>,
        settings: Arc<Settings>,
        origin: Origin,
    ) -> Self {
        let (clock, max_pages) = (Clock::at(typo3::now()), settings.max_pages);
        let mut session =
            Self { connection, layout, sites, settings, origin, clock, in_transaction: false, rows_left: 0 };
        session.limit_pages(max_pages);
        session
    }

    /// Bounds what [`Session::resolve`] loads from here on, over all snapshots.
    pub fn limit_pages(&mut self, pages: usize) {
        self.rows_left = pages.saturating_mul(ROWS_PER_PAGE).saturating_add(SPARE_ROWS);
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
            let wishes = match self.run(snapshot, &rules) {
                Ok(answer) => return Ok(answer),
                Err(wishes) => wishes,
            };
            self.begin().await?;
            let before = snapshot.row_count;
            self.fetch(snapshot, &wishes).await?;
            self.rows_left = self.rows_left.saturating_sub(snapshot.row_count - before);
            snapshot.fetched.append(wishes);
        }
    }

    /// The answer, or what is missing for it.
    pub(super) fn run<T>(&self, snapshot: &Snapshot, rules: impl Fn(&Tree<'_>) -> T) -> Result<T, Plan> {
        let tree = Tree {
            layout: &self.layout,
            sites: &self.sites,
            settings: &self.settings,
            origin: &self.origin,
            clock: self.clock,
            snapshot,
            wishes: Default::default(),
            misses: Default::default(),
        };
        let answer = rules(&tree);
        if tree.misses.get() == 0 { Ok(answer) } else { Err(tree.wishes.into_inner()) }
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
        let sql = statement::rows(
            &self.layout,
            dialect,
            &snapshot.selection,
            plan,
            self.rows_left.saturating_add(1),
        );
        let mut rows = Vec::new();
        let each = |cells: &mut [db::Value]| {
            cells.iter_mut().filter(|_| repairs).for_each(repair_text);
            if let [original, cells @ ..] = cells {
                rows.extend(Row::read(cells).map(|row| (original.int(), Arc::new(row))));
            }
        };
        self.connection.each_row(&sql, each).await?;
        if rows.len() > self.rows_left {
            return Err(ReadError::TooManyPages);
        }
        snapshot.add(plan, rows);
        Ok(())
    }
}
