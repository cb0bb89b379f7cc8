//! MySQL and SQLite behind one small interface.

mod connection;
mod database;
mod error;
mod id_set;
mod mysql;
mod options;
mod pool;
mod raw;
mod sql;
mod sqlite;
mod table;
mod url;
mod value;

pub use connection::Connection;
pub use database::Database;
pub use error::{Error, ErrorKind, Result};
pub use id_set::IdSet;
pub use options::{Access, Dialect, PoolSettings};
pub use sql::{MAX_BOUND_IDS, Sql};
pub use table::{Table, TableColumns};
pub use url::DatabaseUrl;
pub use value::Value;
