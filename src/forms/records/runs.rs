//! Stores all outputs of one submit, and only once.

use super::{deliveries, submissions};
use crate::{
    db::{Connection, Sql},
    error::Result,
    forms::{outputs::OutputRun, session::FormSession},
};

/// The record of the run outlives a deleted visit, whose old cookie could repeat the submit.
pub(super) async fn save(
    connection: &mut Connection,
    form: &str,
    session: &FormSession,
    run: &OutputRun,
) -> Result<()> {
    let known = Sql::new("SELECT COUNT(*) FROM t3gate_runs WHERE id = ?").bind(run.key.as_str());
    if run.is_empty() || connection.number(&known).await? > 0 {
        return Ok(());
    }
    let cells = [("id", run.key.as_str().into()), ("expires_at", session.expires_at.into())];
    connection.execute(&Sql::insert("t3gate_runs", cells)).await?;
    if let Some(entries) = &run.entries {
        submissions::save(connection, form, session, entries).await?;
    }
    for (index, (message, error)) in run.messages.iter().enumerate() {
        let token = format!("{}-{index}", run.key);
        deliveries::add(connection, &token, form, session, message, error.as_deref()).await?;
    }
    Ok(())
}
