//! The kind of database, and how it is used.

use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    MySql,
    Sqlite,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
    /// Write, and create a SQLite file that does not exist yet.
    Create,
}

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
