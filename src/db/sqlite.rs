//! SQLite. Its calls block, so each runs on its own thread.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use parking_lot::Mutex;
use rusqlite::{Connection, ErrorCode, InterruptHandle, OpenFlags, ffi, params_from_iter, types::ValueRef};

use super::{
    error::{Error, ErrorKind, Result},
    options::Access,
    sql::{ExecuteResult, Sql},
    value::Value,
};

pub struct SqliteConnection {
    connection: Arc<Mutex<Connection>>,
    interrupt: InterruptHandle,
}

impl SqliteConnection {
    pub async fn open(path: PathBuf, access: Access, time_limit: Duration) -> Result<Self> {
        blocking(move || {
            if access == Access::Create {
                create_private(&path);
            }
            let flags = match access {
                Access::Read => OpenFlags::SQLITE_OPEN_READ_ONLY,
                Access::Write => OpenFlags::SQLITE_OPEN_READ_WRITE,
                Access::Create => OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_CREATE,
            };
            let connection = Connection::open_with_flags(path, flags | OpenFlags::SQLITE_OPEN_NO_MUTEX)?;
            connection.busy_timeout(time_limit)?;
            Ok(Self {
                interrupt: connection.get_interrupt_handle(),
                connection: Arc::new(Mutex::new(connection)),
            })
        })
        .await
    }

    pub async fn each_row(&mut self, sql: &Sql, mut each: impl FnMut(&mut [Value]) + Send) -> Result<()> {
        let connection = self.connection.clone();
        let sql = sql.clone();
        let (mut cells, width) = blocking(move || {
            let connection = connection.lock();
            let mut statement = connection.prepare_cached(&sql.text)?;
            let mut cells = Vec::new();
            let mut width = 1;
            let mut rows = statement.query(params_from_iter(sql.values.iter().map(to_sqlite)))?;
            while let Some(row) = rows.next()? {
                width = row.as_ref().column_count();
                for index in 0..width {
                    cells.push(from_sqlite(row.get_ref(index)?));
                }
            }
            Ok((cells, width))
        })
        .await?;
        cells.chunks_mut(width).for_each(&mut each);
        Ok(())
    }

    pub async fn execute(&mut self, sql: &Sql) -> Result<ExecuteResult> {
        let connection = self.connection.clone();
        let sql = sql.clone();
        blocking(move || {
            let connection = connection.lock();
            if sql.values.is_empty() {
                connection.execute_batch(&sql.text)?;
            } else {
                connection
                    .prepare_cached(&sql.text)?
                    .execute(params_from_iter(sql.values.iter().map(to_sqlite)))?;
            }
            Ok(ExecuteResult { rows: connection.changes(), last_id: connection.last_insert_rowid() })
        })
        .await
    }
}

impl Drop for SqliteConnection {
    /// Interrupts a statement that has timed out.
    fn drop(&mut self) {
        self.interrupt.interrupt();
    }
}

/// SQLite would make the file world-readable. Its journal gets the same mode. Errors are left for
/// SQLite to report.
fn create_private(path: &Path) {
    let mut options = std::fs::File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    // These two are not file names.
    if path != Path::new(":memory:") && !path.to_string_lossy().starts_with("file:") {
        // Closing a file releases the process's locks on it, so no connection may open it at the same time.
        static CREATING: Mutex<()> = Mutex::new(());
        let _lock = CREATING.lock();
        drop(options.write(true).create_new(true).open(path));
    }
}

async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> rusqlite::Result<T> + Send + 'static,
) -> Result<T> {
    let done = tokio::task::spawn_blocking(work).await;
    done.map_err(|cause| Error::new(ErrorKind::Other, cause.to_string()))?.map_err(map_error)
}

fn to_sqlite(value: &Value) -> ValueRef<'_> {
    match value {
        Value::Null => ValueRef::Null,
        Value::Int(number) => ValueRef::Integer(*number),
        Value::Text(text) => ValueRef::Text(text.as_bytes()),
        Value::Blob(bytes) => ValueRef::Blob(bytes),
    }
}

fn from_sqlite(value: ValueRef<'_>) -> Value {
    match value {
        ValueRef::Null => Value::Null,
        ValueRef::Integer(number) => Value::Int(number),
        ValueRef::Real(number) => number.to_string().into(),
        ValueRef::Text(bytes) | ValueRef::Blob(bytes) => Value::from_bytes(bytes.to_vec()),
    }
}

fn map_error(cause: rusqlite::Error) -> Error {
    use ErrorKind::*;
    let message = cause.to_string();
    let extended_code = cause.sqlite_error().map(|error| error.extended_code.get());
    let is_duplicate = matches!(
        extended_code,
        Some(
            ffi::SQLITE_CONSTRAINT_UNIQUE | ffi::SQLITE_CONSTRAINT_PRIMARYKEY | ffi::SQLITE_CONSTRAINT_ROWID
        )
    );
    match cause.sqlite_error_code() {
        Some(ErrorCode::CannotOpen) => Error::new(
            Misconfigured,
            "the file cannot be opened: check that its path exists and is accessible",
        ),
        Some(ErrorCode::NotADatabase) => Error::new(Misconfigured, "the file is not a SQLite database"),
        Some(
            ErrorCode::DatabaseBusy
            | ErrorCode::DatabaseLocked
            | ErrorCode::DiskFull
            | ErrorCode::SystemIoFailure,
        ) => Error::new(Unavailable, message),
        Some(ErrorCode::ReadOnly) => Error::new(Denied, message),
        _ if is_duplicate => Error::new(Duplicate, message),
        Some(ErrorCode::ConstraintViolation) => Error::new(BadValue, message),
        // SQLite has no codes for these two.
        _ if message.contains("no such table") => Error::new(UnknownTable, message),
        _ if message.contains("no such column") => Error::new(UnknownColumn, message),
        _ => Error::new(Other, message),
    }
}
