//! Enforces `maxSubmissions`.

use crate::{
    db::{Connection, Dialect, Sql},
    error::{Error, Limit, Result},
};

/// Makes other transactions for this form wait. It must be the first statement, since MySQL's later reads see
/// the moment of the first. SQLite has one writer anyway.
pub async fn lock_places(connection: &mut Connection, form: &str) -> Result<()> {
    if connection.dialect() == Dialect::MySql {
        let first_revision = "SELECT sequence FROM t3gate_revisions WHERE kind = 'form' AND name = ? AND revision = 1 FOR UPDATE";
        connection.number(&Sql::new(first_revision).bind(form)).await?;
    }
    Ok(())
}

/// A session that has a submission keeps its place.
pub async fn require_place(
    connection: &mut Connection,
    form: &str,
    session_id: &str,
    max: u32,
) -> Result<()> {
    let taken = Sql::new("SELECT COUNT(*) FROM t3gate_submissions WHERE form = ?").bind(form);
    let own = Sql::new("SELECT COUNT(*) FROM t3gate_submissions WHERE visit = ?").bind(session_id);
    if connection.number(&taken).await? >= max.into() && connection.number(&own).await? == 0 {
        return Err(Error::limit(Limit::MaxSubmissions, "the form would have more submissions", max));
    }
    Ok(())
}
