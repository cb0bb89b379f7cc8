//! Adds a row to a table, at most once.

use serde_json::Value as Json;

use super::error::DeliveryError;
use crate::db::{self, Database, ErrorKind, Sql, Table, Value};

pub(super) async fn insert(
    database: &Database,
    table: &str,
    cells: &[(String, Json)],
) -> Result<(), DeliveryError> {
    let mut connection = database.connect().await.map_err(delivery_error)?;
    let known = Table::describe_if_allowed(&mut connection, table).await.map_err(delivery_error)?;
    let can_roll_back = Table::has_transactions(&mut connection, table).await.map_err(delivery_error)?;
    let cells = cells.iter().filter_map(|(name, json)| {
        let column = known.as_ref().and_then(|table| table.column(name));
        let value = cell(json);
        match column.filter(|_| value.text().is_empty()) {
            Some(column) if column.is_text() && (value != Value::Null || !column.is_nullable) => {
                Some((&**name, "".into()))
            }
            // The column's default applies.
            Some(column) if !column.is_nullable => None,
            Some(_) => Some((name, Value::Null)),
            None => Some((name, value)),
        }
    });
    let sql = Sql::insert(table, cells);
    // The server continues an INSERT after our timeout. Without the COMMIT it has no effect.
    connection.begin_write().await.map_err(delivery_error)?;
    connection.execute(&sql).await.map_err(if can_roll_back { delivery_error } else { unknown_outcome })?;
    connection.commit().await.map_err(unknown_outcome)
}

fn delivery_error(error: db::Error) -> DeliveryError {
    let is_retryable =
        error.is_temporary() || matches!(error.kind, ErrorKind::Misconfigured | ErrorKind::Denied);
    DeliveryError::new(&error, error.kind == ErrorKind::Duplicate || !is_retryable)
}

/// For a statement that may have taken effect although its response was lost.
fn unknown_outcome(error: db::Error) -> DeliveryError {
    if matches!(error.kind, ErrorKind::Unavailable | ErrorKind::Disconnected) {
        DeliveryError::permanent(format!("{error}; the row may have been added, so check before you retry"))
    } else {
        delivery_error(error)
    }
}

fn cell(value: &Json) -> Value {
    match value {
        Json::Null => Value::Null,
        Json::Bool(flag) => (*flag).into(),
        Json::String(text) => text.as_str().into(),
        Json::Array(items) if !items.iter().any(Json::is_object) => {
            items.iter().map(|item| cell(item).text().into_owned()).collect::<Vec<_>>().join(", ").into()
        }
        other => other.as_i64().map_or_else(|| other.to_string().into(), Value::Int),
    }
}
