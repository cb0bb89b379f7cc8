//! Stores all outputs of one submit in one transaction, and only once.

use super::{Records, deliveries, submissions};
use crate::{
    db::Sql,
    failure::Result,
    forms::{outputs::Run, visit::Visit},
};

const MAX_ATTEMPTS: usize = 5;

impl Records {
    pub async fn commit(&self, form: &str, visit: &Visit, run: &Run) -> Result<()> {
        let mut attempts = 1;
        loop {
            // The same submit at the same moment is a conflict, and so is a deadlock. The next
            // attempt tells them apart, since it finds the run only in the first case.
            match self.try_commit(form, visit, run).await {
                Err(failure) if failure.is_conflict && attempts < MAX_ATTEMPTS => attempts += 1,
                done => return done,
            }
        }
    }

    async fn try_commit(&self, form: &str, visit: &Visit, run: &Run) -> Result<()> {
        let mut connection = self.0.connect().await?;
        connection.begin_write().await?;
        if connection
            .number(&Sql::new("SELECT COUNT(*) FROM t3gate_runs WHERE id = ?").bind(run.key.as_str()))
            .await?
            > 0
        {
            return Ok(());
        }
        let cells = [("id", run.key.as_str().into()), ("expires_at", visit.expires_at.into())];
        connection.execute(&Sql::insert("t3gate_runs", cells)).await?;
        if let Some(entries) = &run.entries {
            submissions::save(&mut connection, form, visit, entries).await?;
        }
        for (index, (parcel, problem)) in run.parcels.iter().enumerate() {
            let token = format!("{}-{index}", run.key);
            deliveries::add(&mut connection, &token, form, visit, parcel, problem.as_deref()).await?;
        }
        Ok(connection.commit().await?)
    }
}
