//! Stores all changes of one post in one transaction.

use super::outputs::{HeldResults, OutputResults, OutputRun};
use crate::{
    db::{Connection, Sql},
    error::Result,
    forms::{
        blobs::{self, BlobLifetime, BlobOwner},
        outbox::enqueue,
        session::{FormSession, RowVersion, write_session},
        submissions::{
            Confirmation, SubmissionContext, delete_confirmations_of, lock_places, note_submission,
            require_place, save_submission,
        },
        values::StoredFile,
    },
    store::Store,
    text::Diagnostics,
};

/// The blob of a confirmation that has its `OutputResults`.
pub const HELD_RESULTS: &str = "results";

/// What must be stored together with the session.
#[derive(Default)]
pub struct PendingWrites {
    pub files: Vec<(StoredFile, Vec<u8>)>,
    pub run: OutputRun,
    pub errors: Diagnostics,
    pub max_submissions: Option<u32>,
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
    let max_submissions = writes.max_submissions.filter(|_| !run.is_empty());
    if max_submissions.is_some() {
        lock_places(&mut connection, form).await?;
    }
    let row = write_session(&mut connection, session).await?;
    if let Some(max) = max_submissions {
        require_place(&mut connection, form, &session.id, max).await?;
    }
    let uploads = files.iter().map(|file| (file, BlobLifetime::Upload(session.expires_at)));
    let downloads = run.results.downloads.iter().map(|file| (file, BlobLifetime::Until(session.expires_at)));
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
    if let Some(page) = &run.replaces_held_of {
        delete_confirmations_of(connection, &session.id, Some(page)).await?;
    }
    if run.is_empty() || connection.number(&known).await? > 0 {
        return Ok(());
    }
    let cells = [("id", run.key.as_str().into()), ("expires_at", session.expires_at.into())];
    connection.execute(&Sql::insert("t3gate_runs", cells)).await?;
    if let Some(held) = &run.held {
        save_held(connection, session, &run.key, held).await?;
    }
    if run.results.entries.is_some() && !session.confirm_addresses.is_empty() {
        note_submission(connection, &session.id, session.output_runs).await?;
    }
    let origin = ResultsOrigin {
        form,
        session_id: &session.id,
        context: SubmissionContext { version: session.version, language: session.language },
        token_prefix: format!("{}-", run.key),
        uploads: BlobOwner::Session(&session.id),
    };
    save_results(connection, &origin, &run.results).await
}

/// Where the results of outputs come from.
pub struct ResultsOrigin<'a> {
    pub form: &'a str,
    pub session_id: &'a str,
    pub context: SubmissionContext,
    /// With a number, it is the token of a delivery.
    pub token_prefix: String,
    pub uploads: BlobOwner<'a>,
}

pub async fn save_results(
    connection: &mut Connection,
    origin: &ResultsOrigin<'_>,
    results: &OutputResults,
) -> Result<()> {
    let &ResultsOrigin { form, session_id, context, uploads, .. } = origin;
    if let Some(entries) = &results.entries {
        save_submission(connection, form, session_id, context, entries, uploads).await?;
    }
    for (index, (message, error)) in results.messages.iter().enumerate() {
        let token = format!("{}{index}", origin.token_prefix);
        enqueue(connection, &token, form, session_id, message, error.as_deref(), uploads).await?;
    }
    Ok(())
}

/// The confirmation gets its own copy of everything, since it outlives the session.
async fn save_held(
    connection: &mut Connection,
    session: &FormSession,
    id: &str,
    held: &HeldResults,
) -> Result<()> {
    let HeldResults { results, thanks, expires_at, .. } = held;
    let (owner, lifetime) = (BlobOwner::Confirmation(id), BlobLifetime::Until(*expires_at));
    let confirmation = Confirmation {
        id: id.into(),
        session_id: session.id.clone(),
        run: session.output_runs,
        version: session.version,
        language: session.language,
        expires_at: *expires_at,
        address: held.address.clone(),
        thanks: thanks.clone(),
        downloads: results.downloads.iter().map(|(file, _)| file.clone()).collect(),
        redirect: results.redirect,
        is_confirmed: false,
    };
    confirmation.insert(connection, &held.page).await?;
    blobs::put(connection, owner, HELD_RESULTS, serde_json::json!(results).to_string().as_bytes(), lifetime)
        .await?;
    for (file, content) in &results.downloads {
        blobs::put(connection, owner, &file.id, content, lifetime).await?;
    }
    for file in results.uploads().collect::<Vec<_>>() {
        blobs::copy(connection, file, BlobOwner::Session(&session.id), owner, lifetime).await?;
    }
    Ok(())
}
