//! The columns of a table, read from the database.

use std::collections::{BTreeMap, BTreeSet};

use indexmap::IndexMap;

use super::{
    connection::Connection,
    error::{ErrorKind, Result},
    options::Dialect,
    sql::Sql,
    value::Value,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    pub name: String,
    /// By lower-case name: both dialects ignore the case of column names.
    columns: IndexMap<String, Column>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    pub name: String,
    /// In lower case, such as `varchar(255)`.
    pub sql_type: String,
    /// Such as `latin1` or `utf8mb4`. Only MySQL's text columns have one.
    pub character_set: Option<String>,
    /// Whether an `INSERT` has to provide a value.
    pub is_required: bool,
    pub is_nullable: bool,
}

/// Each table with the names of its columns.
pub type TableColumns = BTreeMap<String, BTreeSet<String>>;

impl Table {
    /// `None` if there is no such table.
    pub async fn describe(connection: &mut Connection, name: &str) -> Result<Option<Self>> {
        let mut sql = Sql::default();
        match connection.dialect() {
            Dialect::MySql => sql.push("SHOW FULL COLUMNS FROM ").name(name),
            // In the shape of MySQL's result.
            Dialect::Sqlite => sql
                .push("SELECT name, type, NULL, IIF(\"notnull\", 'NO', 'YES'), NULL, dflt_value, ")
                .push("IIF(pk, 'auto_increment', '') FROM pragma_table_info(")
                .value(name)
                .push(")"),
        };
        let rows = match connection.rows(&sql).await {
            Err(error) if error.kind == ErrorKind::UnknownTable => return Ok(None),
            rows => rows?,
        };
        let columns: IndexMap<_, _> = rows
            .iter()
            .filter_map(|row| Column::read(row))
            .map(|column| (column.name.to_lowercase(), column))
            .collect();
        Ok((!columns.is_empty()).then(|| Self { name: name.to_owned(), columns }))
    }

    /// Fails with [`ErrorKind::Denied`] if the account may read only some columns. `describe` does not
    /// show the others.
    pub async fn check_fully_readable(connection: &mut Connection, name: &str) -> Result<()> {
        connection.rows(Sql::new("SELECT * FROM ").name(name).push(" LIMIT 0")).await.map(drop)
    }

    /// Like `describe`, for a table that the account may not be allowed to see.
    pub async fn describe_if_allowed(connection: &mut Connection, name: &str) -> Result<Option<Self>> {
        match Self::describe(connection, name).await {
            Err(error) if error.kind == ErrorKind::Denied => Ok(None),
            described => described,
        }
    }

    /// The tables that the account can see, each with the names of its columns.
    pub async fn list_columns(connection: &mut Connection) -> Result<TableColumns> {
        let sql = match connection.dialect() {
            Dialect::MySql => {
                "SELECT table_name, column_name FROM information_schema.columns WHERE table_schema = DATABASE() \
                 AND table_name NOT IN (SELECT table_name FROM information_schema.views WHERE table_schema = DATABASE())"
            }
            Dialect::Sqlite => {
                "SELECT m.name, c.name FROM sqlite_master m JOIN pragma_table_info(m.name) c WHERE m.type = 'table'"
            }
        };
        let mut tables: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for [table, column] in connection.tuples(&Sql::new(sql)).await? {
            tables.entry(table.text().into_owned()).or_default().insert(column.text().into_owned());
        }
        Ok(tables)
    }

    /// Whether a change to the table can be rolled back.
    pub async fn has_transactions(connection: &mut Connection, name: &str) -> Result<bool> {
        let without = Sql::new(
            "SELECT COUNT(*) FROM information_schema.tables WHERE table_schema = DATABASE() \
             AND table_name = ? AND engine IN ('MyISAM', 'Aria', 'MEMORY')",
        );
        Ok(connection.dialect() == Dialect::Sqlite || connection.number(&without.bind(name)).await? == 0)
    }

    pub fn column(&self, name: &str) -> Option<&Column> {
        self.columns.get(name).or_else(|| self.columns.get(&name.to_lowercase()))
    }

    pub fn has(&self, name: &str) -> bool {
        self.column(name).is_some()
    }

    pub fn columns(&self) -> impl Iterator<Item = &Column> {
        self.columns.values()
    }

    /// An `INSERT` of those cells that the table has, with an empty value for each other required column.
    pub fn insert<'a>(&'a self, cells: impl IntoIterator<Item = (&'a str, Value)>) -> Sql {
        let empty =
            |column: &'a Column| (&*column.name, if column.is_integer() { 0.into() } else { "".into() });
        let mut all: IndexMap<_, _> = self.columns().filter(|column| column.is_required).map(empty).collect();
        all.extend(cells.into_iter().filter_map(|(name, value)| Some((&*self.column(name)?.name, value))));
        Sql::insert(&self.name, all)
    }
}

impl Column {
    fn read(row: &[Value]) -> Option<Self> {
        let [name, sql_type, collation, nullable, _, default, extra, ..] = row else { return None };
        Some(Self {
            name: name.text().into_owned(),
            sql_type: sql_type.text().to_lowercase(),
            character_set: collation
                .optional_text()
                .and_then(|name| Some(name.split_once('_')?.0.to_owned())),
            is_required: nullable.text() == "NO" && *default == Value::Null && extra.text().is_empty(),
            is_nullable: nullable.text() != "NO",
        })
    }

    pub fn is_integer(&self) -> bool {
        self.sql_type.split(['(', ' ']).next().is_some_and(|name| name.ends_with("int") || name == "integer")
    }

    /// Whether the empty string is a valid value.
    pub fn is_text(&self) -> bool {
        let name = self.sql_type.split('(').next().unwrap_or_default();
        ["", "set"].contains(&name)
            || ["char", "text", "lob", "binary"].iter().any(|part| name.contains(part))
    }

    /// Whether its character set has all these characters. `None` for a set that is not known here.
    pub fn can_encode(&self, text: &str) -> Option<bool> {
        match self.character_set.as_deref() {
            None | Some("utf8mb4") => Some(true),
            Some("utf8" | "utf8mb3") => Some(text.chars().all(|c| c <= '\u{ffff}')),
            Some("latin1") => Some(!encoding_rs::WINDOWS_1252.encode(text).2),
            Some(_) => text.is_ascii().then_some(true),
        }
    }

    /// The maximum length in characters, if the type has one.
    pub fn max_characters(&self) -> Option<usize> {
        let (name, size) = self.sql_type.split_once('(')?;
        name.ends_with("char").then(|| size.split(')').next()?.parse().ok())?
    }
}
