//! Stored answers. Each carries its own labels, so no later definition can change its meaning.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{confirmations::delete_confirmations_of, places::require_place};
use crate::{
    clock,
    db::{Connection, Sql, Value},
    error::{Limit, Result},
    forms::{
        blobs::{self, BlobLifetime, BlobOwner},
        outbox::{Outbox, delete_deliveries_of},
        session::SessionStore,
        values::{Answer, File, StoredFile},
    },
    store::{Store, from_json},
};

const SELECT: &str = "SELECT id, visit, revision, created_at, updated_at, entries FROM t3gate_submissions";
const BATCH: usize = 200;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SubmittedAnswer {
    pub field: String,
    pub label: String,
    pub is_number: bool,
    pub answer: Answer,
}

#[derive(Clone, Debug)]
pub struct Submission {
    pub id: i64,
    pub session_id: String,
    pub revision: i64,
    pub created_at: i64,
    pub updated_at: i64,
    pub entries: Vec<SubmittedAnswer>,
}

impl Submission {
    pub fn entry(&self, field: &str) -> Option<&SubmittedAnswer> {
        self.entries.iter().find(|entry| entry.field == field)
    }
}

/// A session has one submission, which a later `store` replaces.
pub async fn save_submission(
    connection: &mut Connection,
    form: &str,
    session_id: &str,
    revision: i64,
    entries: &[SubmittedAnswer],
    uploads: BlobOwner<'_>,
) -> Result<()> {
    let cells =
        [("entries", serde_json::json!(entries).to_string().into()), ("updated_at", clock::now().into())];
    let known = Sql::new("SELECT id FROM t3gate_submissions WHERE visit = ?").bind(session_id);
    match connection.number(&known).await? {
        0 => {
            let more: [(_, Value); 4] = [
                ("visit", session_id.into()),
                ("form", form.into()),
                ("revision", revision.into()),
                ("created_at", clock::now().into()),
            ];
            connection.execute(&Sql::insert("t3gate_submissions", cells.into_iter().chain(more))).await?;
        }
        id => {
            connection
                .execute(Sql::update("t3gate_submissions", cells).push(" WHERE id = ").value(id))
                .await?;
            blobs::delete(connection, BlobOwner::Submission(session_id)).await?;
        }
    }
    for file in entries.iter().flat_map(|entry| entry.answer.files()) {
        blobs::copy(connection, file, uploads, BlobOwner::Submission(session_id), BlobLifetime::OfOwner)
            .await?;
    }
    Ok(())
}

pub struct Submissions {
    store: Store,
    sessions: SessionStore,
    outbox: Arc<Outbox>,
}

impl Submissions {
    pub fn new(store: Store, sessions: SessionStore, outbox: Arc<Outbox>) -> Self {
        Self { store, sessions, outbox }
    }

    pub async fn file(&self, submission: &Submission, file: &StoredFile) -> Result<File> {
        blobs::read_file(&self.store, BlobOwner::Submission(&submission.session_id), file).await
    }

    /// Newest first, starting below the id `before`.
    pub async fn list(&self, form: &str, before: Option<i64>, count: usize) -> Result<Vec<Submission>> {
        let sql = Sql::new(format!("{SELECT} WHERE form = ? AND id < ? ORDER BY id DESC LIMIT ?"));
        self.read_submissions(&sql.bind(form).bind(before.unwrap_or(i64::MAX)).bind(count as i64)).await
    }

    pub async fn find(&self, id: i64) -> Result<Option<Submission>> {
        Ok(self.read_submissions(&Sql::new(format!("{SELECT} WHERE id = ?")).bind(id)).await?.pop())
    }

    async fn read_submissions(&self, sql: &Sql) -> Result<Vec<Submission>> {
        let submission = |[id, session, revision, created_at, updated_at, entries]: [Value; 6]| {
            Ok(Submission {
                id: id.int(),
                session_id: session.text().into_owned(),
                revision: revision.int(),
                created_at: created_at.int(),
                updated_at: updated_at.int(),
                entries: from_json("submission", &entries.into_bytes())?,
            })
        };
        self.store.connect().await?.tuples(sql).await?.into_iter().map(submission).collect()
    }

    /// Newest first, with only a batch in memory at a time.
    pub async fn for_each(&self, form: &str, mut each: impl FnMut(Submission) -> Result<()>) -> Result<()> {
        let mut before = None;
        loop {
            let batch = self.list(form, before, BATCH).await?;
            let Some(last) = batch.last() else { return Ok(()) };
            before = Some(last.id);
            batch.into_iter().try_for_each(&mut each)?;
        }
    }

    /// For a session that has no submission yet.
    pub async fn is_full(&self, form: &str, session_id: &str, max: u32) -> Result<bool> {
        match require_place(&mut self.store.connect().await?, form, session_id, max).await {
            Err(error) if error.limit == Some(Limit::MaxSubmissions) => Ok(true),
            result => result.map(|()| false),
        }
    }

    pub async fn count(&self, form: &str) -> Result<i64> {
        let sql = Sql::new("SELECT COUNT(*) FROM t3gate_submissions WHERE form = ?").bind(form);
        Ok(self.store.connect().await?.number(&sql).await?)
    }

    /// Also deletes its files, its deliveries and its session. Returns whether it existed.
    pub async fn delete(&self, id: i64) -> Result<bool> {
        let found = Sql::new("SELECT visit FROM t3gate_submissions WHERE id = ?").bind(id);
        let Some([session]) = self.store.connect().await?.tuples(&found).await?.pop() else {
            return Ok(false);
        };
        self.erase(&session.text(), true).await?;
        self.sessions.delete(&session.text()).await.map(|()| true)
    }

    /// A waiting delivery outlives its submission, so that retention loses no mail.
    pub async fn delete_before(&self, form: &str, time: i64) -> Result<i64> {
        let old = Sql::new("SELECT visit FROM t3gate_submissions WHERE form = ? AND created_at < ? LIMIT ?");
        let old = old.bind(form).bind(time).bind(BATCH as i64);
        let mut count = 0;
        loop {
            let batch = self.store.connect().await?.tuples(&old).await?;
            if batch.is_empty() {
                return self.outbox.delete_failed_before(form, time).await.map(|()| count);
            }
            for [session] in batch {
                self.erase(&session.text(), false).await?;
                count += 1;
            }
        }
    }

    async fn erase(&self, session: &str, with_waiting: bool) -> Result<()> {
        let mut connection = self.store.connect().await?;
        connection.begin_write().await?;
        delete_deliveries_of(&mut connection, session, with_waiting).await?;
        if with_waiting {
            delete_confirmations_of(&mut connection, session, None).await?;
        }
        blobs::delete(&mut connection, BlobOwner::Submission(session)).await?;
        connection.execute(&Sql::new("DELETE FROM t3gate_submissions WHERE visit = ?").bind(session)).await?;
        Ok(connection.commit().await?)
    }
}
