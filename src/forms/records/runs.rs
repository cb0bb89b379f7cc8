//! Stores all outputs of one submit, and only once.

use super::{deliveries, submissions};
use crate::{
    db::{Connection, Sql},
    failure::Result,
    forms::{outputs::Run, visit::Visit},
};

/// The record of the run outlives a deleted visit, whose old cookie could repeat the submit.
pub(super) async fn save(connection: &mut Connection, form: &str, visit: &Visit, run: &Run) -> Result<()> {
    let known = Sql::new("SELECT COUNT(*) FROM t3gate_runs WHERE id = ?").bind(run.key.as_str());
    if run.is_empty() || connection.number(&known).await? > 0 {
        return Ok(());
    }
    let cells = [("id", run.key.as_str().into()), ("expires_at", visit.expires_at.into())];
    connection.execute(&Sql::insert("t3gate_runs", cells)).await?;
    if let Some(entries) = &run.entries {
        submissions::save(connection, form, visit, entries).await?;
    }
    for (index, (parcel, problem)) in run.parcels.iter().enumerate() {
        let token = format!("{}-{index}", run.key);
        deliveries::add(connection, &token, form, visit, parcel, problem.as_deref()).await?;
    }
    Ok(())
}
