//! Fetches rows of tables other than `pages`.

use std::{
    collections::{BTreeSet, HashMap},
    sync::Arc,
};

use parking_lot::Mutex;

use super::error::ReadError;
use crate::{
    db::{self, Connection, ErrorKind, Sql, Table, Value},
    typo3::data::{Record, RecordQuery, repair_text, stored_text},
};

/// The columns of the tables that were read so far. It is replaced together with the schema.
#[derive(Default)]
pub struct RecordTables(Mutex<HashMap<&'static str, Option<Arc<Table>>>>);

impl RecordTables {
    /// At most `limit` records. `None` if the table does not exist.
    pub(super) async fn fetch(
        &self,
        connection: &mut Connection,
        query: &'static RecordQuery,
        keys: &BTreeSet<Value>,
        utf8_in_latin1: bool,
        limit: usize,
    ) -> Result<Option<Vec<Record>>, ReadError> {
        let name_grant = |error: db::Error| match error.kind {
            ErrorKind::Denied => ReadError::MissingGrant(query.table),
            _ => error.into(),
        };
        let Some(table) = self.describe(connection, query.table).await.map_err(name_grant)? else {
            return Ok(None);
        };
        let mut records = Vec::new();
        if let Some(mut sql) = select(&table, query, keys, utf8_in_latin1) {
            let each = |cells: &mut [Value]| {
                if utf8_in_latin1 {
                    cells.iter_mut().for_each(repair_text);
                }
                records.push(Record { query, values: cells.iter_mut().map(std::mem::take).collect() });
            };
            connection.each_row(sql.push(" LIMIT ").value(limit as i64), each).await.map_err(name_grant)?;
        }
        Ok(Some(records))
    }

    pub(super) async fn describe(
        &self,
        connection: &mut Connection,
        name: &'static str,
    ) -> db::Result<Option<Arc<Table>>> {
        if let Some(known) = self.0.lock().get(name) {
            return Ok(known.clone());
        }
        let table = Table::describe(connection, name).await?.map(Arc::new);
        if table.is_some() {
            // A column such as `hidden` must not count as missing only because it is not granted.
            Table::check_fully_readable(connection, name).await?;
        }
        self.0.lock().insert(name, table.clone());
        Ok(table)
    }
}

/// `None` if the table cannot contain a match.
fn select(table: &Table, query: &RecordQuery, keys: &BTreeSet<Value>, utf8_in_latin1: bool) -> Option<Sql> {
    let key_column = table.column(query.key)?;
    let mut sql = Sql::default();
    for (index, name) in query.all_columns().enumerate() {
        sql.push(if index == 0 { "SELECT " } else { ", " });
        if table.has(name) {
            sql.name(name)
        } else {
            sql.push("NULL")
        };
    }
    sql.push(" FROM ").name(query.table).push(" WHERE ").name(query.key).push(" IN ");
    if keys.iter().all(|key| matches!(key, Value::Int(_))) {
        sql.ids(keys.iter().map(Value::int));
    } else {
        // MySQL refuses to compare a column with text that its character set lacks.
        let texts = keys.iter().map(|key| stored_text(&key.text(), utf8_in_latin1));
        let mut texts = texts.filter(|text| key_column.can_encode(text) == Some(true)).peekable();
        texts.peek()?;
        sql.values(texts);
    }
    for (name, text) in query.filter.iter().filter(|(name, _)| table.has(name)) {
        sql.push(" AND ").name(name).push(" = ").value(*text);
    }
    // Only to fetch less: the rules would reject these rows anyway.
    sql.push(if table.has("deleted") { " AND deleted = 0" } else { "" });
    Some(sql)
}
