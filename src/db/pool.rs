//! A bounded pool of connections of either dialect, with a time limit on every call.

use std::{
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    time::Duration,
};

use parking_lot::Mutex;
use tokio::{
    sync::{OwnedSemaphorePermit, Semaphore},
    time::timeout,
};

use super::{
    Access, DatabaseUrl, Dialect, Error, ErrorKind, Result, Sql, Value, Written, mysql, sqlite, url::Target,
};

#[derive(Clone, Copy, Debug)]
pub struct PoolSettings {
    pub size: usize,
    pub connect_timeout: Duration,
    pub query_timeout: Duration,
}

impl Default for PoolSettings {
    fn default() -> Self {
        Self { size: 10, connect_timeout: Duration::from_secs(3), query_timeout: Duration::from_secs(10) }
    }
}

#[derive(Clone)]
pub struct Database(Arc<Pool>);

struct Pool {
    url: DatabaseUrl,
    access: Access,
    settings: PoolSettings,
    permits: Arc<Semaphore>,
    idle: Mutex<Vec<Link>>,
    statements: AtomicU64,
}

enum Link {
    MySql(mysql::Link),
    Sqlite(sqlite::Link),
}

/// Returns to its pool when dropped, after rolling back an open transaction.
pub struct Connection {
    /// Taken out for the length of a call, so a call that is cancelled or fails badly closes it.
    link: Option<Link>,
    in_transaction: bool,
    /// An idle connection may have been closed by the server. Until this one has answered once,
    /// nothing depends on it, and it can be replaced unnoticed.
    is_untested: bool,
    pool: Arc<Pool>,
    permit: Option<OwnedSemaphorePermit>,
}

impl Database {
    /// Connects only when a connection is asked for.
    pub fn new(url: DatabaseUrl, access: Access, settings: PoolSettings) -> Self {
        let permits = Arc::new(Semaphore::new(settings.size));
        Self(Arc::new(Pool { url, access, settings, permits, idle: Mutex::default(), statements: 0.into() }))
    }

    pub fn url(&self) -> &DatabaseUrl {
        &self.0.url
    }

    pub fn connections_in_use(&self) -> usize {
        self.0.settings.size - self.0.permits.available_permits()
    }

    pub fn statements_sent(&self) -> u64 {
        self.0.statements.load(Ordering::Relaxed)
    }

    pub async fn connect(&self) -> Result<Connection> {
        let pool = self.0.clone();
        let permit = timeout(pool.settings.query_timeout, pool.permits.clone().acquire_owned()).await;
        let busy = || pool.error(ErrorKind::Unavailable, "every connection of the pool stayed busy");
        let permit = permit.ok().and_then(|permit| permit.ok()).ok_or_else(busy)?;
        let idle = pool.idle.lock().pop();
        let is_untested = idle.is_some();
        let link = match idle {
            Some(link) => link,
            None => pool.open().await?,
        };
        Ok(Connection { link: Some(link), in_transaction: false, is_untested, pool, permit: Some(permit) })
    }

    pub async fn ping(&self) -> Result<()> {
        self.connect().await?.rows(&Sql::new("SELECT 1")).await.map(drop)
    }
}

impl Pool {
    fn error(&self, kind: ErrorKind, message: impl std::fmt::Display) -> Error {
        Error::new(kind, format!("{}: {message}", self.url))
    }

    async fn open(&self) -> Result<Link> {
        let PoolSettings { connect_timeout, query_timeout, .. } = self.settings;
        let open = async {
            Ok(match &self.url.target {
                Target::MySql(options) => {
                    Link::MySql(mysql::Link::open((**options).clone(), query_timeout).await?)
                }
                Target::Sqlite(path) => {
                    Link::Sqlite(sqlite::Link::open(path.clone(), self.access, query_timeout).await?)
                }
            })
        };
        // Boxed, because the handshake's state would otherwise weigh on every caller's future.
        match timeout(connect_timeout, Box::pin(open)).await {
            Ok(opened) => opened.map_err(|error: Error| self.error(error.kind, error)),
            Err(_) => {
                Err(self.error(ErrorKind::Unavailable, format!("no connection within {connect_timeout:?}")))
            }
        }
    }
}

impl Connection {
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
            let (mut link, mut has_rows) = (self.take_link()?, false);
            let each = |cells: &mut [Value]| {
                has_rows = true;
                each(cells);
            };
            let call = async {
                match &mut link {
                    Link::MySql(link) => link.each_row(sql, each).await,
                    Link::Sqlite(link) => link.each_row(sql, each).await,
                }
            };
            let outcome = timeout(self.pool.settings.query_timeout, call).await.ok();
            if let Some(done) = self.settle(link, outcome, !has_rows).await? {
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

    pub async fn execute(&mut self, sql: &Sql) -> Result<Written> {
        if self.is_untested {
            // A write must not be sent twice, so a harmless statement finds out first.
            self.repeatable(&Sql::new(if self.dialect() == Dialect::MySql { "DO 0" } else { "" })).await?;
        }
        self.repeatable(sql).await
    }

    /// Starts a transaction in which every read sees the same moment.
    pub async fn begin_snapshot(&mut self) -> Result<()> {
        self.begin("START TRANSACTION", "BEGIN").await
    }

    pub async fn begin_write(&mut self) -> Result<()> {
        self.begin("START TRANSACTION", "BEGIN IMMEDIATE").await
    }

    pub async fn commit(&mut self) -> Result<()> {
        self.end("COMMIT").await
    }

    async fn begin(&mut self, mysql: &str, sqlite: &str) -> Result<()> {
        self.repeatable(&Sql::new(if self.dialect() == Dialect::MySql { mysql } else { sqlite })).await?;
        self.in_transaction = true;
        Ok(())
    }

    async fn end(&mut self, statement: &str) -> Result<()> {
        self.repeatable(&Sql::new(statement)).await?;
        self.in_transaction = false;
        Ok(())
    }

    async fn repeatable(&mut self, sql: &Sql) -> Result<Written> {
        loop {
            let mut link = self.take_link()?;
            let call = async {
                match &mut link {
                    Link::MySql(link) => link.execute(sql).await,
                    Link::Sqlite(link) => link.execute(sql).await,
                }
            };
            let outcome = timeout(self.pool.settings.query_timeout, call).await.ok();
            if let Some(written) = self.settle(link, outcome, true).await? {
                return Ok(written);
            }
        }
    }

    fn take_link(&mut self) -> Result<Link> {
        self.pool.statements.fetch_add(1, Ordering::Relaxed);
        self.link.take().ok_or_else(|| self.error(ErrorKind::Disconnected, "the connection was lost"))
    }

    /// Keeps the link if it is sound. `None` asks for the call again, on a new one.
    async fn settle<T>(
        &mut self,
        link: Link,
        outcome: Option<Result<T>>,
        may_repeat: bool,
    ) -> Result<Option<T>> {
        let was_untested = std::mem::take(&mut self.is_untested);
        let error = match outcome {
            Some(Err(error)) if error.kind == ErrorKind::Disconnected => error,
            Some(answer) => {
                self.link = Some(link);
                return answer.map(Some).map_err(|error| self.error(error.kind, error));
            }
            None => Error::new(
                ErrorKind::Unavailable,
                format!("no answer within {:?}", self.pool.settings.query_timeout),
            ),
        };
        // What ended this connection has most likely ended the idle ones too.
        self.pool.idle.lock().clear();
        if !(was_untested && may_repeat && error.kind == ErrorKind::Disconnected) {
            return Err(self.error(error.kind, error));
        }
        self.link = Some(self.pool.open().await?);
        Ok(None)
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        let Some(link) = self.link.take() else { return };
        if !self.in_transaction {
            return self.pool.idle.lock().push(link);
        }
        let Ok(runtime) = tokio::runtime::Handle::try_current() else { return };
        let (pool, permit) = (self.pool.clone(), self.permit.take());
        runtime.spawn(async move {
            let mut connection =
                Connection { link: Some(link), in_transaction: false, is_untested: false, pool, permit };
            if connection.end("ROLLBACK").await.is_err() {
                connection.link = None;
            }
        });
    }
}
