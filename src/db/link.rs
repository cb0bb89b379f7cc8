//! One open connection of either dialect, and how long it may be used.

use std::time::{Duration, Instant};

use super::{Access, DatabaseUrl, Result, Sql, Value, Written, mysql, sqlite, url::Target};

/// After a failover, a name or an address leads to another server, and only a new connection
/// notices. With the default time limits, the last use then ends within 30 s.
pub const LIFETIME: Duration = Duration::from_secs(15);
/// How long it can go unnoticed that a primary has been demoted.
const CHECK_INTERVAL: Duration = Duration::from_secs(1);

pub enum Link {
    MySql { link: mysql::Link, opened_at: Instant, checked_at: Instant, was_read_only: bool },
    Sqlite(sqlite::Link),
}

impl Link {
    pub async fn open(url: &DatabaseUrl, access: Access, time_limit: Duration) -> Result<Self> {
        Ok(match &url.target {
            Target::MySql(server) => {
                let (opened_at, mut link) = (Instant::now(), server.connect(time_limit).await?);
                let was_read_only = link.is_read_only().await?;
                Self::MySql { link, opened_at, checked_at: opened_at, was_read_only }
            }
            Target::Sqlite(path) => Self::Sqlite(sqlite::Link::open(path.clone(), access, time_limit).await?),
        })
    }

    pub fn has_expired(&self) -> bool {
        matches!(self, Self::MySql { opened_at, .. } if opened_at.elapsed() >= LIFETIME)
    }

    pub fn is_due_for_a_check(&self) -> bool {
        matches!(self, Self::MySql { checked_at, .. } if checked_at.elapsed() >= CHECK_INTERVAL)
    }

    /// Whether the server still answers, and has not turned read-only. A replica always was.
    pub async fn check(&mut self) -> bool {
        let Self::MySql { link, checked_at, was_read_only, .. } = self else { return true };
        *checked_at = Instant::now();
        link.is_read_only().await.is_ok_and(|is_read_only| is_read_only == *was_read_only)
    }

    pub async fn each_row(&mut self, sql: &Sql, each: impl FnMut(&mut [Value]) + Send) -> Result<()> {
        match self {
            Self::MySql { link, .. } => link.each_row(sql, each).await,
            Self::Sqlite(link) => link.each_row(sql, each).await,
        }
    }

    pub async fn execute(&mut self, sql: &Sql) -> Result<Written> {
        match self {
            Self::MySql { link, .. } => link.execute(sql).await,
            Self::Sqlite(link) => link.execute(sql).await,
        }
    }
}
