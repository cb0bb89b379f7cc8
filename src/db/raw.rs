//! One open connection of either dialect, and how long it may be used.

use std::time::{Duration, Instant};

use super::{
    error::Result,
    mysql,
    options::Access,
    sql::{ExecuteResult, Sql},
    sqlite,
    url::{Backend, DatabaseUrl},
    value::Value,
};

/// After a failover, a name or an address points to another server, and only a new connection notices.
/// With the default timeouts, the last use then ends within 30 s.
pub const LIFETIME: Duration = Duration::from_secs(15);
/// How long it can go unnoticed that a primary has been demoted.
const CHECK_INTERVAL: Duration = Duration::from_secs(1);

pub enum RawConnection {
    MySql { raw: mysql::MySqlConnection, opened_at: Instant, checked_at: Instant, was_read_only: bool },
    Sqlite(sqlite::SqliteConnection),
}

impl RawConnection {
    pub async fn open(url: &DatabaseUrl, access: Access, time_limit: Duration) -> Result<Self> {
        Ok(match &url.backend {
            Backend::MySql(server) => {
                let opened_at = Instant::now();
                let mut raw = server.connect(time_limit).await?;
                let was_read_only = raw.is_read_only().await?;
                Self::MySql { raw, opened_at, checked_at: opened_at, was_read_only }
            }
            Backend::Sqlite(path) => {
                Self::Sqlite(sqlite::SqliteConnection::open(path.clone(), access, time_limit).await?)
            }
        })
    }

    pub fn has_expired(&self) -> bool {
        matches!(self, Self::MySql { opened_at, .. } if opened_at.elapsed() >= LIFETIME)
    }

    pub fn is_due_for_a_check(&self) -> bool {
        matches!(self, Self::MySql { checked_at, .. } if checked_at.elapsed() >= CHECK_INTERVAL)
    }

    /// Whether the server still responds, and its read-only state is unchanged. A replica is always
    /// read-only.
    pub async fn check(&mut self) -> bool {
        let Self::MySql { raw, checked_at, was_read_only, .. } = self else { return true };
        *checked_at = Instant::now();
        raw.is_read_only().await.is_ok_and(|is_read_only| is_read_only == *was_read_only)
    }

    pub async fn each_row(&mut self, sql: &Sql, each: impl FnMut(&mut [Value]) + Send) -> Result<()> {
        match self {
            Self::MySql { raw, .. } => raw.each_row(sql, each).await,
            Self::Sqlite(raw) => raw.each_row(sql, each).await,
        }
    }

    pub async fn execute(&mut self, sql: &Sql) -> Result<ExecuteResult> {
        match self {
            Self::MySql { raw, .. } => raw.execute(sql).await,
            Self::Sqlite(raw) => raw.execute(sql).await,
        }
    }
}
