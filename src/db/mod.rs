//! MySQL and SQLite behind one small interface.

mod connection;
mod error;
mod mysql;
mod pool;
mod raw;
mod sql;
mod sqlite;
mod table;
mod url;
mod value;

pub use connection::Connection;
pub use error::{Error, ErrorKind, Result};
pub use pool::{Database, PoolSettings};
pub use sql::Sql;
pub use table::Table;
pub use url::DatabaseUrl;
pub use value::Value;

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
    Own,
}

/// The outcome of a statement that writes.
#[derive(Clone, Copy, Debug)]
pub struct ExecuteResult {
    /// The rows that the statement matched, changed or not.
    pub rows: u64,
    pub last_id: i64,
}
