//! MySQL and MariaDB.

use std::time::Duration;

use mysql_async::{Conn, DriverError, IoError, OptsBuilder, Params, Row, prelude::Queryable};

use super::{Error, ErrorKind, Result, Sql, Value, Written};

pub struct Link(Conn);

impl Link {
    pub async fn open(options: OptsBuilder, time_limit: Duration) -> Result<Self> {
        // The server stops a statement that we have given up on. Each product reads its own comment.
        let limit = time_limit + Duration::from_secs(1);
        let session = format!(
            "SET NAMES utf8mb4, autocommit = 1, sql_mode = 'STRICT_ALL_TABLES' \
             /*M!100101 , max_statement_time = {} */ /*!50708 , max_execution_time = {} */",
            limit.as_secs(),
            limit.as_millis(),
        );
        let options = options
            .setup(vec![session, "SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ".into()])
            // Otherwise the driver may switch to the socket of a different, local server.
            .prefer_socket(false)
            .client_found_rows(true)
            .tcp_keepalive(Some(Duration::from_secs(60)));
        Conn::new(options).await.map(Self).map_err(|cause| match explain(cause) {
            error if error.kind == ErrorKind::Disconnected => Error { kind: ErrorKind::Unavailable, ..error },
            error => error,
        })
    }

    pub async fn each_row(&mut self, sql: &Sql, mut each: impl FnMut(&mut [Value]) + Send) -> Result<()> {
        let mut cells = Vec::new();
        let convert = |row: Row| {
            cells.clear();
            cells.extend(row.unwrap_raw().into_iter().map(|cell| cell.map_or(Value::Null, from_mysql)));
            each(&mut cells);
        };
        let statement = self.0.prep(sql.text.as_str()).await.map_err(explain)?;
        let rows = self.0.exec_iter(&statement, params(sql)).await.map_err(explain)?;
        rows.for_each_and_drop(convert).await.map_err(explain)?;
        if sql.is_one_off {
            self.0.close(statement).await.map_err(explain)?;
        }
        Ok(())
    }

    pub async fn execute(&mut self, sql: &Sql) -> Result<Written> {
        if sql.values.is_empty() {
            self.0.query_drop(sql.text.as_str()).await.map_err(explain)?;
        } else {
            self.0.exec_drop(sql.text.as_str(), params(sql)).await.map_err(explain)?;
        }
        let last_id = self.0.last_insert_id().and_then(|id| id.try_into().ok()).unwrap_or(0);
        Ok(Written { rows: self.0.affected_rows(), last_id })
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

fn explain(cause: mysql_async::Error) -> Error {
    use ErrorKind::*;
    use mysql_async::Error::{Driver, Io, Server};
    match cause {
        Server(error) => match error.code {
            1045 | 1698 => {
                Error::new(Misconfigured, "the login was refused: check the user and the password")
            }
            1044 => Error::new(Misconfigured, "the database does not exist, or this user may not use it"),
            1049 => Error::new(Misconfigured, "the database does not exist"),
            1130 => Error::new(Misconfigured, "the server allows no login from this host"),
            3159 => Error::new(Misconfigured, "the server requires TLS: add ssl-ca or ssl-mode to the URL"),
            code => {
                let kind = match code {
                    1142 | 1143 | 1227 | 1290 | 1792 => Denied,
                    1146 => UnknownTable,
                    1054 => UnknownColumn,
                    1062 | 1213 | 1412 | 1020 => Conflict,
                    1264 | 1265 | 1292 | 1366 | 1406 | 1048 => BadValue,
                    1053 | 1927 | 4031 => Disconnected,
                    1040 | 1203 | 1205 | 1226 | 1317 | 1969 | 3024 | 1047 => Unavailable,
                    _ => Other,
                };
                Error::new(kind, format!("{} (error {code})", error.message))
            }
        },
        Io(IoError::Tls(error)) => Error::new(Misconfigured, format!("TLS failed: {error}")),
        // rustls reports a certificate that it does not trust as invalid data.
        Io(IoError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
            Error::new(Misconfigured, format!("TLS failed: {error}"))
        }
        Io(IoError::Io(error)) => Error::new(Disconnected, format!("the server cannot be reached: {error}")),
        Driver(DriverError::NoClientSslFlagFromServer) => {
            Error::new(Misconfigured, "the server does not offer TLS")
        }
        Driver(DriverError::UnknownAuthPlugin { name }) => {
            Error::new(Misconfigured, format!("the login method {name} is not supported"))
        }
        other => Error::new(Disconnected, format!("the connection broke: {other}")),
    }
}
