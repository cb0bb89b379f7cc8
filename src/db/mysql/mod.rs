//! MySQL and MariaDB.

mod errors;

use std::{
    sync::atomic::{AtomicBool, Ordering},
    time::Duration,
};

use errors::map_error;
use mysql_async::{Conn, Opts, OptsBuilder, Params, Row, prelude::Queryable};

use super::{
    error::{Error, ErrorKind, Result},
    sql::{ExecuteResult, Sql},
    value::Value,
};

/// mysql_async skips the host name check by looking for this word in rustls's error, which does not
/// contain it. But the error quotes the requested name, and rustls raises it only for a certificate
/// with a valid chain.
const ANY_NAME: &str = "NotValidForName.invalid";

pub struct MySqlServer {
    options: Opts,
    /// Set once the certificate turns out to be for another name, if that is allowed.
    has_other_name: AtomicBool,
}

pub struct MySqlConnection(Conn);

impl MySqlServer {
    pub fn new(options: OptsBuilder) -> Self {
        // Otherwise the driver may switch to the socket of a different, local server.
        let options = options.prefer_socket(false).client_found_rows(true);
        Self {
            options: options.tcp_keepalive(Some(Duration::from_secs(60))).into(),
            has_other_name: false.into(),
        }
    }

    pub fn has_account_of(&self, other: &Self) -> bool {
        let account = |server: &Self| {
            let options = &server.options;
            (options.user().map(str::to_owned), options.ip_or_hostname().to_owned(), options.tcp_port())
        };
        account(self) == account(other)
    }

    pub async fn connect(&self, time_limit: Duration) -> Result<MySqlConnection> {
        // The server cancels a statement that has timed out here. MariaDB and MySQL each read their own
        // comment, and MySQL's limit applies only to SELECT.
        let limit = time_limit + Duration::from_secs(1);
        let session = format!(
            "SET NAMES utf8mb4, autocommit = 1, sql_mode = 'STRICT_ALL_TABLES', \
             lock_wait_timeout = {seconds}, innodb_lock_wait_timeout = {seconds} \
             /*M!100101 , max_statement_time = {seconds} */ /*!50708 , max_execution_time = {} */",
            limit.as_millis(),
            seconds = limit.as_secs(),
        );
        let options = OptsBuilder::from_opts(self.options.clone())
            .setup(vec![session, "SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ".into()]);
        self.log_in(options).await.map(MySqlConnection).map_err(|cause| match map_error(cause) {
            error if error.kind == ErrorKind::Disconnected => Error { kind: ErrorKind::Unavailable, ..error },
            error => error,
        })
    }

    /// The real name is tried first, since a proxy may route by it.
    async fn log_in(&self, options: OptsBuilder) -> mysql_async::Result<Conn> {
        let Some(tls) = self.options.ssl_opts().filter(|tls| tls.skip_domain_validation()) else {
            return Conn::new(options).await;
        };
        if !self.has_other_name.load(Ordering::Relaxed) {
            match Conn::new(options.clone()).await {
                Err(cause) if errors::is_about_the_host_name(&cause) => {
                    self.has_other_name.store(true, Ordering::Relaxed);
                }
                outcome => return outcome,
            }
        }
        Conn::new(options.ssl_opts(tls.clone().with_danger_tls_hostname_override(Some(ANY_NAME)))).await
    }
}

impl MySqlConnection {
    pub async fn is_read_only(&mut self) -> Result<bool> {
        // Aurora sets only the second variable on its readers.
        let row: Option<Row> = self
            .0
            .query_first("SELECT @@read_only /*!50600 , @@innodb_read_only */")
            .await
            .map_err(map_error)?;
        let mut flags = row.into_iter().flat_map(Row::unwrap_raw).flatten().map(from_mysql);
        Ok(flags.any(|flag| !matches!(&*flag.text(), "0" | "OFF")))
    }

    pub async fn each_row(&mut self, sql: &Sql, mut each: impl FnMut(&mut [Value]) + Send) -> Result<()> {
        let mut cells = Vec::new();
        let convert = |row: Row| {
            cells.clear();
            cells.extend(row.unwrap_raw().into_iter().map(|cell| match cell {
                // Nearly all cells are, and the general case is not inlined.
                Some(mysql_async::Value::Int(number)) => Value::Int(number),
                other => other.map_or(Value::Null, from_mysql),
            }));
            each(&mut cells);
        };
        let statement = self.0.prep(sql.text.as_str()).await.map_err(map_error)?;
        let rows = self.0.exec_iter(&statement, params(sql)).await.map_err(map_error)?;
        rows.for_each_and_drop(convert).await.map_err(map_error)?;
        if sql.is_one_off {
            self.0.close(statement).await.map_err(map_error)?;
        }
        Ok(())
    }

    pub async fn execute(&mut self, sql: &Sql) -> Result<ExecuteResult> {
        if sql.values.is_empty() {
            self.0.query_drop(sql.text.as_str()).await.map_err(map_error)?;
        } else {
            self.0.exec_drop(sql.text.as_str(), params(sql)).await.map_err(map_error)?;
        }
        let last_id = self.0.last_insert_id().and_then(|id| id.try_into().ok()).unwrap_or(0);
        Ok(ExecuteResult { rows: self.0.affected_rows(), last_id })
    }
}

fn params(sql: &Sql) -> Params {
    let convert = |value: &Value| match value {
        Value::Null => mysql_async::Value::NULL,
        Value::Int(number) => number.into(),
        Value::Text(text) => text.into(),
        Value::Blob(bytes) => bytes.into(),
    };
    sql.values.iter().map(convert).collect::<Vec<_>>().into()
}

fn from_mysql(value: mysql_async::Value) -> Value {
    use mysql_async::Value as My;
    match value {
        My::NULL => Value::Null,
        My::Int(number) => Value::Int(number),
        My::UInt(number) => number.try_into().map_or_else(|_| number.to_string().into(), Value::Int),
        My::Bytes(bytes) => Value::from_bytes(bytes),
        My::Float(number) => number.to_string().into(),
        My::Double(number) => number.to_string().into(),
        My::Date(..) | My::Time(..) => value.as_sql(true).trim_matches('\'').into(),
    }
}
