//! A pooled connection, with a timeout on every call.

use std::sync::Arc;

use tokio::{sync::OwnedSemaphorePermit, time::timeout};

use super::{
    error::{Error, ErrorKind, Result},
    options::Dialect,
    pool::{Checkout, Pool},
    raw::RawConnection,
    sql::{ExecuteResult, Sql},
    value::Value,
};

/// Returns to its pool when dropped, after rolling back an open transaction.
pub struct Connection {
    /// Taken out during a call, so that a cancelled call or a fatal error closes it.
    raw: Option<RawConnection>,
    in_transaction: bool,
    /// The server may have closed an idle connection. Until its first response, nothing depends on this
    /// one, so it can be replaced transparently.
    is_unverified: bool,
    pool: Arc<Pool>,
    permit: Option<OwnedSemaphorePermit>,
}

impl Connection {
    pub(super) async fn from_pool(pool: &Arc<Pool>) -> Result<Self> {
        let Checkout { raw, permit, was_idle } = pool.check_out().await?;
        Ok(Self {
            raw: Some(raw),
            in_transaction: false,
            is_unverified: was_idle,
            pool: pool.clone(),
            permit: Some(permit),
        })
    }

    pub fn dialect(&self) -> Dialect {
        self.pool.url.dialect()
    }

    /// An error that names this database.
    pub fn error(&self, kind: ErrorKind, message: impl std::fmt::Display) -> Error {
        self.pool.error(kind, message)
    }

    /// Calls `each` with the cells of every row; it may take them.
    pub async fn each_row(&mut self, sql: &Sql, mut each: impl FnMut(&mut [Value]) + Send) -> Result<()> {
        loop {
            let mut raw = self.take_raw()?;
            let mut has_rows = false;
            let each = |cells: &mut [Value]| {
                has_rows = true;
                each(cells);
            };
            let outcome = timeout(self.pool.settings.query_timeout, raw.each_row(sql, each)).await.ok();
            if let Some(done) = self.finish_call(raw, outcome, !has_rows).await? {
                return Ok(done);
            }
        }
    }

    pub async fn rows(&mut self, sql: &Sql) -> Result<Vec<Vec<Value>>> {
        let mut rows = Vec::new();
        self.each_row(sql, |cells| rows.push(cells.iter_mut().map(std::mem::take).collect())).await?;
        Ok(rows)
    }

    /// The rows of a statement that selects exactly `N` columns.
    pub async fn tuples<const N: usize>(&mut self, sql: &Sql) -> Result<Vec<[Value; N]>> {
        Ok(self.rows(sql).await?.into_iter().filter_map(|row| row.try_into().ok()).collect())
    }

    /// The first cell as a number, 0 if there is none.
    pub async fn number(&mut self, sql: &Sql) -> Result<i64> {
        Ok(self.rows(sql).await?.first().and_then(|row| row.first()).map_or(0, Value::int))
    }

    pub async fn execute(&mut self, sql: &Sql) -> Result<ExecuteResult> {
        if self.is_unverified {
            // A write must not be sent twice, so a harmless statement tests the connection first.
            self.execute_idempotent(&Sql::new(if self.dialect() == Dialect::MySql { "DO 0" } else { "" }))
                .await?;
        }
        self.execute_idempotent(sql).await
    }

    /// For a table of any engine. With GTIDs, MySQL rejects a write to a non-transactional table after
    /// one to a transactional table. The transaction is then committed first, and the rest runs without
    /// one.
    pub async fn execute_on_any_engine(&mut self, sql: &Sql) -> Result<ExecuteResult> {
        match self.execute(sql).await {
            Err(error) if error.kind == ErrorKind::MixedEngines && self.in_transaction => {
                self.commit().await?;
                self.execute(sql).await
            }
            outcome => outcome,
        }
    }

    pub fn is_in_transaction(&self) -> bool {
        self.in_transaction
    }

    /// Starts a transaction in which every read sees the same snapshot.
    pub async fn begin_snapshot(&mut self) -> Result<()> {
        self.begin("START TRANSACTION", "BEGIN").await
    }

    /// MySQL then refuses every change. SQLite does so by its `Access`.
    pub async fn begin_read_only(&mut self) -> Result<()> {
        self.begin("START TRANSACTION READ ONLY", "BEGIN").await
    }

    pub async fn begin_write(&mut self) -> Result<()> {
        self.begin("START TRANSACTION", "BEGIN IMMEDIATE").await
    }

    pub async fn commit(&mut self) -> Result<()> {
        self.end("COMMIT").await
    }

    async fn begin(&mut self, mysql: &str, sqlite: &str) -> Result<()> {
        self.execute_idempotent(&Sql::new(if self.dialect() == Dialect::MySql { mysql } else { sqlite }))
            .await?;
        self.in_transaction = true;
        Ok(())
    }

    async fn end(&mut self, statement: &str) -> Result<()> {
        self.execute_idempotent(&Sql::new(statement)).await?;
        self.in_transaction = false;
        Ok(())
    }

    async fn execute_idempotent(&mut self, sql: &Sql) -> Result<ExecuteResult> {
        loop {
            let mut raw = self.take_raw()?;
            let outcome = timeout(self.pool.settings.query_timeout, raw.execute(sql)).await.ok();
            if let Some(written) = self.finish_call(raw, outcome, true).await? {
                return Ok(written);
            }
        }
    }

    fn take_raw(&mut self) -> Result<RawConnection> {
        self.pool.count_statement();
        self.raw.take().ok_or_else(|| self.error(ErrorKind::Disconnected, "the connection was lost"))
    }

    /// Keeps the connection if it is still usable. `None` means: retry the call on a new one.
    async fn finish_call<T>(
        &mut self,
        raw: RawConnection,
        outcome: Option<Result<T>>,
        may_retry: bool,
    ) -> Result<Option<T>> {
        let was_unverified = std::mem::take(&mut self.is_unverified);
        let error = match outcome {
            Some(Err(error)) if matches!(error.kind, ErrorKind::Disconnected | ErrorKind::ReadOnly) => error,
            Some(result) => {
                self.raw = Some(raw);
                return result.map(Some).map_err(|error| self.error(error.kind, error));
            }
            None => Error::new(
                ErrorKind::Unavailable,
                format!("no response within {:?}", self.pool.settings.query_timeout),
            ),
        };
        // The idle connections most likely have the same problem.
        drop(raw);
        self.pool.close_idle();
        if !(was_unverified && may_retry && error.kind == ErrorKind::Disconnected) {
            return Err(self.error(error.kind, error));
        }
        self.permit = None;
        *self = Box::pin(Self::from_pool(&self.pool)).await?;
        Ok(None)
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        let Some(raw) = self.raw.take() else { return };
        if !self.in_transaction {
            return self.pool.put_back(raw);
        }
        let Ok(runtime) = tokio::runtime::Handle::try_current() else { return };
        let pool = self.pool.clone();
        let permit = self.permit.take();
        runtime.spawn(async move {
            let mut connection =
                Connection { raw: Some(raw), in_transaction: false, is_unverified: false, pool, permit };
            if connection.end("ROLLBACK").await.is_err() {
                connection.raw = None;
            }
        });
    }
}
