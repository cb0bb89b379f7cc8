//! Migrates a store to this version's format.

use crate::db::{self, Connection, Dialect, ErrorKind, Sql, Table};

macro_rules! migration {
    ($file:literal) => {
        [
            include_str!(concat!("../../schema/migrations/mysql/", $file)),
            include_str!(concat!("../../schema/migrations/sqlite/", $file)),
        ]
    };
}

/// Never edit a released entry. MySQL cannot roll back a schema change, so each entry must be safe to
/// run twice: after a crash, or by two instances at once.
const MIGRATIONS: &[[&str; 2]] = &[
    migration!("001-revisions.sql"),
    migration!("002-forms.sql"),
    migration!("003-confirmations.sql"),
    migration!("004-drafts.sql"),
];
const VERSIONS: &str = "t3gate_migrations";

pub async fn apply(connection: &mut Connection) -> db::Result<()> {
    let version = match Table::describe(connection, VERSIONS).await? {
        Some(_) => connection.number(&Sql::new(format!("SELECT MAX(version) FROM {VERSIONS}"))).await?,
        None => 0,
    };
    let known = MIGRATIONS.len() as i64;
    if version > known {
        let message = format!(
            "a newer t3gate wrote this store (format {version}, this one reads up to {known}); upgrade t3gate"
        );
        return Err(connection.error(ErrorKind::Misconfigured, message));
    }
    if version == known {
        return Ok(());
    }
    let dialect = connection.dialect();
    if dialect == Dialect::Sqlite {
        connection.rows(&Sql::new("PRAGMA journal_mode = WAL")).await?;
    }
    connection
        .execute(&Sql::new(format!("CREATE TABLE IF NOT EXISTS {VERSIONS} (version INTEGER PRIMARY KEY)")))
        .await?;
    for (number, [mysql, sqlite]) in (1..).zip(MIGRATIONS).filter(|(number, _)| *number > version) {
        for statement in if dialect == Dialect::MySql { mysql } else { sqlite }.split_terminator(";\n") {
            connection.execute(&Sql::new(statement)).await?;
        }
        connection.execute(&Sql::new(format!("REPLACE INTO {VERSIONS} VALUES (?)")).bind(number)).await?;
    }
    Ok(())
}
