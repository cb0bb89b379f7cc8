//! Stored answers. Each carries its own labels, so no later definition can change its meaning.

use std::{borrow::Cow, sync::Arc};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{confirmations::delete_confirmations_of, places::require_place};
use crate::{
    clock,
    db::{Connection, Sql, Value},
    error::{Limit, Result},
    forms::{
        blobs::{self, BlobLifetime, BlobOwner},
        definition::FormVersion,
        locale::FormLanguage,
        outbox::{Outbox, delete_deliveries_of},
        session::SessionStore,
        values::{Answer, File, StoredFile, is_of_field},
    },
    store::{Store, from_json},
};

const SELECT: &str =
    "SELECT id, visit, form, revision, created_at, updated_at, entries FROM t3gate_submissions";
const BATCH: usize = 200;
const CONTEXT_BLOB: &str = "context";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SubmittedAnswer {
    pub field: String,
    pub label: String,
    pub is_number: bool,
    pub answer: Answer,
    /// The labels of the chosen options. Empty for other fields, and in submissions of earlier releases.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub option_labels: Vec<String>,
}

impl SubmittedAnswer {
    /// As the visitor saw it.
    pub fn display_parts(&self) -> Cow<'_, [String]> {
        if self.option_labels.is_empty() { self.answer.parts() } else { (&self.option_labels).into() }
    }

    pub fn number(&self) -> Option<f64> {
        let Answer::Text(text) = &self.answer else { return None };
        self.is_number.then(|| text.parse().ok())?.filter(|number: &f64| number.is_finite())
    }

    /// Also for an option such as the 10 of a scale.
    pub fn rank(&self) -> Option<f64> {
        let of_option = || self.option_labels.first()?.parse().ok().filter(|number: &f64| number.is_finite());
        self.number().or_else(of_option)
    }
}

/// What is needed to make a submission's documents again. It is stored as JSON, so fields may only be added.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct SubmissionContext {
    pub version: FormVersion,
    pub language: Option<FormLanguage>,
}

/// In Unix seconds, without `until` itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Period {
    pub from: i64,
    pub until: i64,
}

impl Default for Period {
    fn default() -> Self {
        Self { from: 0, until: i64::MAX }
    }
}

#[derive(Clone, Debug)]
pub struct Submission {
    pub id: i64,
    pub session_id: String,
    pub form: String,
    pub revision: i64,
    pub created_at: i64,
    pub updated_at: i64,
    pub entries: Vec<SubmittedAnswer>,
}

impl Submission {
    pub fn entry(&self, field: &str) -> Option<&SubmittedAnswer> {
        self.entries.iter().find(|entry| entry.field == field)
    }

    /// With `participants.age`, one for each row.
    pub fn entries_of(&self, field: &str) -> impl Iterator<Item = &SubmittedAnswer> {
        self.entries.iter().filter(move |entry| is_of_field(&entry.field, field))
    }
}

/// A session has one submission, which a later `store` replaces.
pub async fn save_submission(
    connection: &mut Connection,
    form: &str,
    session_id: &str,
    context: SubmissionContext,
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
                ("revision", context.version.revision.into()),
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
    let owner = BlobOwner::Submission(session_id);
    let context = serde_json::json!(context).to_string();
    blobs::put(connection, owner, CONTEXT_BLOB, context.as_bytes(), BlobLifetime::OfOwner).await?;
    for file in entries.iter().flat_map(|entry| entry.answer.files()) {
        blobs::copy(connection, file, uploads, owner, BlobLifetime::OfOwner).await?;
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

    /// `None` for a submission of an earlier release.
    pub async fn context(&self, submission: &Submission) -> Result<Option<SubmissionContext>> {
        let owner = BlobOwner::Submission(&submission.session_id);
        let json = blobs::get(&mut self.store.connect().await?, owner, CONTEXT_BLOB).await?;
        (!json.is_empty()).then(|| from_json("submission", &json)).transpose()
    }

    /// Newest first, starting below the id `before`.
    pub async fn list(&self, form: &str, before: Option<i64>, count: usize) -> Result<Vec<Submission>> {
        let sql = Sql::new(format!("{SELECT} WHERE form = ? AND id < ? ORDER BY id DESC LIMIT ?"));
        self.read_submissions(&sql.bind(form).bind(before.unwrap_or(i64::MAX)).bind(count as i64)).await
    }

    async fn read_submissions(&self, sql: &Sql) -> Result<Vec<Submission>> {
        let submission = |[id, session, form, revision, created_at, updated_at, entries]: [Value; 7]| {
            Ok(Submission {
                id: id.int(),
                session_id: session.text().into_owned(),
                form: form.text().into_owned(),
                revision: revision.int(),
                created_at: created_at.int(),
                updated_at: updated_at.int(),
                entries: from_json("submission", &entries.into_bytes())?,
            })
        };
        self.store.connect().await?.tuples(sql).await?.into_iter().map(submission).collect()
    }

    /// Newest first.
    pub async fn ids(&self, form: &str, period: Period) -> Result<Vec<i64>> {
        let sql = Sql::new(
            "SELECT id FROM t3gate_submissions WHERE form = ? AND created_at >= ? AND created_at < ?",
        );
        let sql = sql.bind(form).bind(period.from).bind(period.until);
        let mut ids = Vec::new();
        self.store.connect().await?.each_row(&sql, |row| ids.extend(row.first().map(Value::int))).await?;
        ids.sort_unstable_by(|a, b| b.cmp(a));
        Ok(ids)
    }

    /// In the order of `ids`, without those that have been deleted since.
    pub async fn find_all(&self, ids: &[i64]) -> Result<Vec<Submission>> {
        if ids.is_empty() {
            return Ok(Vec::new());
        }
        let mut sql = Sql::new(format!("{SELECT} WHERE id IN "));
        let found = self.read_submissions(sql.ids(ids.iter().copied())).await?;
        let mut by_id: FxHashMap<_, _> = found.into_iter().map(|it| (it.id, it)).collect();
        Ok(ids.iter().filter_map(|id| by_id.remove(id)).collect())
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
