//! Stores all changes of one post in one transaction.

use super::outputs::OutputRun;
use crate::{
    db::{Connection, Sql},
    error::Result,
    forms::{
        blobs::{self, BlobLifetime, BlobOwner},
        outbox::enqueue,
        session::{FormSession, RowVersion, write_session},
        submissions::save_submission,
        values::StoredFile,
    },
    store::Store,
    text::Diagnostics,
};

/// What must be stored together with the session.
#[derive(Default)]
pub struct PendingWrites {
    pub files: Vec<(StoredFile, Vec<u8>)>,
    pub run: OutputRun,
    pub errors: Diagnostics,
}

/// Stores the session, its files and its outputs atomically. Deletes the uploads unless `keeps_uploads`.
pub async fn commit_session(
    store: &Store,
    form: &str,
    session: &FormSession,
    writes: &PendingWrites,
    keeps_uploads: bool,
) -> Result<RowVersion> {
    let mut connection = store.connect().await?;
    let owner = BlobOwner::Session(&session.id);
    let PendingWrites { files, run, .. } = writes;
    connection.begin_write().await?;
    let row = write_session(&mut connection, session).await?;
    let uploads = files.iter().map(|file| (file, BlobLifetime::Upload(session.expires_at)));
    let downloads = run.downloads.iter().map(|file| (file, BlobLifetime::Download(session.expires_at)));
    for ((file, content), lifetime) in uploads.chain(downloads).collect::<Vec<_>>() {
        blobs::put(&mut connection, owner, &file.id, content, lifetime).await?;
    }
    save_outputs(&mut connection, form, session, run).await?;
    let kept: Vec<_> =
        session.downloads.values().flatten().chain(session.uploads().filter(|_| keeps_uploads)).collect();
    blobs::keep_only(&mut connection, owner, &kept, session.expires_at).await?;
    Ok(connection.commit().await.map(|()| row)?)
}

/// The record of the run outlives a deleted session, whose old cookie could repeat the submit.
async fn save_outputs(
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
        save_submission(connection, form, session, entries).await?;
    }
    for (index, (message, error)) in run.messages.iter().enumerate() {
        let token = format!("{}-{index}", run.key);
        enqueue(connection, &token, form, &session.id, message, error.as_deref()).await?;
    }
    Ok(())
}
