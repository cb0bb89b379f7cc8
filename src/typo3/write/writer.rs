//! Executes a change in one transaction.

use std::sync::Arc;

use tokio::sync::Mutex;

use super::{
    caches,
    change::PageChange,
    history,
    plan::{WriteAction, WritePlan},
    planner::Planner,
    translation::INHERITED,
    values::{self, EDITED_COLUMNS},
};
use crate::{
    clock,
    db::{self, Database, Dialect, ErrorKind, Sql, Table, TableColumns, Value},
    error::{UserError, UserResult},
    typo3::{
        data::{Languages, Projection, RowSnapshot, Uid, stored_text},
        read::{PageRepository, ReadError, ReadSession},
        sites::Origin,
    },
};

const MAX_ATTEMPTS: usize = 3;

pub struct PageWriter {
    pub database: Database,
    /// MyISAM has no row locks. This at least serializes one gateway's writes.
    write_lock: Mutex<()>,
}

impl PageWriter {
    pub fn new(database: Database) -> Self {
        Self { database, write_lock: Mutex::new(()) }
    }

    /// Returns the uid of the page that was changed or created.
    pub async fn apply(
        &self,
        repository: &PageRepository,
        change: &PageChange,
        expected_version: Option<&str>,
    ) -> Result<UserResult<Uid>, ReadError> {
        let _lock = self.write_lock.lock().await;
        let mut attempts = 0;
        loop {
            attempts += 1;
            repository.invalidate_schema();
            let mut session = repository.session_on(&self.database, &Origin::default()).await?;
            match transact(&mut session, change, expected_version).await {
                Err(ReadError::Database(error)) if error.kind == ErrorKind::BadValue => {
                    let Some(values) = change.values() else { return Err(error.into()) };
                    return Ok(Err(values::rejected_value(&error, values).into()));
                }
                Err(ReadError::Database(error))
                    if attempts < MAX_ATTEMPTS
                        && (error.kind == ErrorKind::ReadOnly || repository.should_retry(&error)) => {}
                outcome => return outcome,
            }
        }
    }
}

async fn transact(
    session: &mut ReadSession,
    change: &PageChange,
    version: Option<&str>,
) -> Result<UserResult<Uid>, ReadError> {
    lock(session, change.page()).await?;
    let inherited = INHERITED.into_iter().filter(|_| matches!(change, PageChange::CreateTranslation { .. }));
    let projection =
        Projection::new(&session.context.schema, EDITED_COLUMNS.into_iter().chain(inherited), Languages::All)
            .with_deleted(true);
    let mut snapshot = RowSnapshot::new(Arc::new(projection));
    let now = clock::now();
    let planned: Result<WritePlan, UserError> =
        session.resolve(&mut snapshot, |tree| Planner::plan(tree, change, version, now)).await?;
    let mut plan = match planned {
        Ok(plan) => plan,
        Err(error) => return Ok(Err(error.into())),
    };
    if !plan.changes.is_empty() {
        let tables = Table::list_columns(&mut session.connection).await?;
        // Checked first, since an error may close the connection.
        let can_roll_back = Table::has_transactions(&mut session.connection, "pages").await?;
        write_pages(session, &mut plan, now).await?;
        match complete(session, &tables, &plan, now).await {
            Err(error) if can_roll_back && session.connection.is_in_transaction() => return Err(error.into()),
            // Reporting an error would make the caller repeat the change.
            Err(error) => {
                tracing::error!(
                    "page {} was changed, but not all its records, history or caches: {error}",
                    plan.page
                );
                let _ = session.connection.commit().await;
            }
            Ok(()) => {}
        }
    }
    Ok(Ok(plan.page))
}

/// Writes everything that follows from a change of `pages`, and commits.
async fn complete(
    session: &mut ReadSession,
    tables: &TableColumns,
    plan: &WritePlan,
    now: i64,
) -> db::Result<()> {
    write_records(session, tables, plan, now).await?;
    history::record(session, plan, now).await?;
    caches::clear(&mut session.connection, tables, &plan.cached_pages).await?;
    session.connection.commit().await
}

/// Every gateway locks the table's first row before it reads, so writes are serialized and each sees
/// the previous one's result. The page's own lock blocks TYPO3's backend.
async fn lock(session: &mut ReadSession, page: Option<Uid>) -> db::Result<()> {
    session.connection.begin_write().await?;
    session.in_transaction = true;
    if session.connection.dialect() == Dialect::MySql {
        session.connection.rows(&Sql::new("SELECT uid FROM pages ORDER BY uid LIMIT 1 FOR UPDATE")).await?;
        session
            .connection
            .rows(&Sql::new("SELECT uid FROM pages WHERE uid = ? FOR UPDATE").bind(page))
            .await?;
    }
    Ok(())
}

async fn write_pages(session: &mut ReadSession, plan: &mut WritePlan, now: i64) -> db::Result<()> {
    let pages = &session.context.schema.pages;
    let utf8_in_latin1 = session.context.settings.utf8_in_latin1;
    for step in &mut plan.changes {
        let stamp = (step.action != WriteAction::ShiftSorting).then_some(("tstamp", now.into()));
        let cells = step.cells.iter().map(|cell| match &cell.new {
            Value::Text(text) => (cell.column, stored_text(text, utf8_in_latin1).into()),
            other => (cell.column, other.clone()),
        });
        let cells = cells.chain(stamp).filter(|(column, _)| pages.has(column));
        if step.action == WriteAction::Create {
            step.uid = session.connection.execute(&pages.insert(cells)).await?.last_id;
            if plan.page == 0 {
                plan.page = step.uid;
            }
        } else {
            let mut sql = Sql::update("pages", cells);
            session.connection.execute(sql.push(" WHERE uid = ").value(step.uid)).await?;
        }
    }
    Ok(())
}

/// The records on a page are deleted and restored with it. Without TYPO3's table configuration, a table
/// of records is detected by its columns.
async fn write_records(
    session: &mut ReadSession,
    tables: &TableColumns,
    plan: &WritePlan,
    now: i64,
) -> db::Result<()> {
    let Some(branch) = &plan.branch else { return Ok(()) };
    for (table, columns) in tables {
        let holds_records = ["uid", "pid", "deleted", "tstamp"].iter().all(|name| columns.contains(*name));
        if holds_records && table != "pages" && !table.starts_with("zzz_deleted_") {
            let mut sql =
                Sql::update(table, [("deleted", branch.deleted_at.is_none().into()), ("tstamp", now.into())]);
            sql.push(" WHERE pid IN ").ids(branch.pages.iter().copied());
            match branch.deleted_at {
                Some(time) => sql.push(" AND deleted = 1 AND tstamp = ").value(time),
                None => sql.push(" AND deleted = 0"),
            };
            session.connection.execute_on_any_engine(&sql).await?;
        }
    }
    Ok(())
}
