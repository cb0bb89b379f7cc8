//! The queue of deliveries in the store.

use std::sync::Arc;

use tokio::sync::Notify;

use super::{
    delivery::{Delivery, DeliveryFilter, DeliveryState},
    message::{Attachment, DeliveryKind, OutboxMessage},
};
use crate::{
    clock,
    db::{self, Connection, Sql, Value},
    error::{Result, UserError, UserResult},
    forms::{
        blobs::{self, BlobLifetime, BlobOwner},
        values::File,
    },
    pdf::Converter,
    secret::random_hex,
    store::{Store, check_name, from_json},
};

const SELECT: &str = "SELECT id, token, form, kind, target, subject, state, attempts, error, created_at, due_at FROM t3gate_deliveries";
const MESSAGE_BLOB: &str = "parcel";
const MAX_NOTE_CHARS: usize = 1000;

fn truncated(text: &str) -> Value {
    text.chars().take(MAX_NOTE_CHARS).collect::<String>().into()
}

pub async fn enqueue(
    connection: &mut Connection,
    token: &str,
    form: &str,
    session_id: &str,
    message: &OutboxMessage,
    error: Option<&str>,
    uploads: BlobOwner<'_>,
) -> Result<()> {
    let (target, subject) = message.target_and_subject();
    let owner = BlobOwner::Delivery(token);
    let state = if error.is_some() { DeliveryState::Failed } else { DeliveryState::Waiting };
    let cells = [
        ("token", token.into()),
        ("visit", session_id.into()),
        ("form", form.into()),
        ("kind", message.kind().name().into()),
        ("target", truncated(&target)),
        ("subject", truncated(subject)),
        ("state", state.name().into()),
        ("attempts", 0.into()),
        ("error", error.map(truncated).into()),
        ("created_at", clock::now().into()),
        ("due_at", clock::now().into()),
        ("leased_until", 0.into()),
    ];
    connection.execute(&Sql::insert("t3gate_deliveries", cells)).await?;
    blobs::put(
        connection,
        owner,
        MESSAGE_BLOB,
        serde_json::json!(message).to_string().as_bytes(),
        BlobLifetime::OfOwner,
    )
    .await?;
    for file in message.attachments().iter().filter_map(Attachment::upload) {
        blobs::copy(connection, file, uploads, owner, BlobLifetime::OfOwner).await?;
    }
    Ok(())
}

/// `which` selects ids and tokens. Returns the number deleted.
async fn delete_selected(connection: &mut Connection, which: &Sql) -> db::Result<usize> {
    let found = connection.tuples(which).await?;
    for [id, token] in &found {
        blobs::delete(connection, BlobOwner::Delivery(&token.text())).await?;
        connection.execute(&Sql::new("DELETE FROM t3gate_deliveries WHERE id = ?").bind(id.int())).await?;
    }
    Ok(found.len())
}

/// Also deletes their content.
pub async fn delete_deliveries_of(
    connection: &mut Connection,
    session_id: &str,
    with_waiting: bool,
) -> db::Result<()> {
    let mut which = Sql::new("SELECT id, token FROM t3gate_deliveries WHERE visit = ?").bind(session_id);
    which.push(if with_waiting { "" } else { " AND state <> 'waiting'" });
    delete_selected(connection, &which).await.map(drop)
}

pub struct Outbox {
    store: Store,
    pdfs: Arc<Converter>,
    has_work: Notify,
}

impl Outbox {
    pub fn new(store: Store, pdfs: Arc<Converter>) -> Self {
        Self { store, pdfs, has_work: Notify::new() }
    }

    /// Tells this instance's worker that a delivery is due. Other instances poll.
    pub fn wake_worker(&self) {
        self.has_work.notify_one();
    }

    pub(super) async fn woken(&self) {
        self.has_work.notified().await;
    }

    pub async fn retry(&self, id: i64) -> Result<UserResult<Option<Delivery>>> {
        let filter = DeliveryFilter { id: Some(id), ..DeliveryFilter::default() };
        let is_incomplete = |found: &Delivery| found.state == DeliveryState::Failed && found.attempts == 0;
        if self.list(&filter, 1).await?.iter().any(is_incomplete) {
            return Ok(Err(UserError::invalid(
                "id",
                "a template failed for this delivery, so it is incomplete",
            )
            .into()));
        }
        if !self.make_due(id).await? {
            return Ok(Err(UserError::not_found("id", "no waiting or failed delivery has this id").into()));
        }
        let waiting = self.list(&filter, 1).await?.pop();
        self.wake_worker();
        Ok(Ok(waiting))
    }

    pub async fn attachment(&self, delivery: &Delivery, attachment: &Attachment) -> Result<File> {
        match attachment {
            Attachment::Document(document) => document.to_file(&self.pdfs).await,
            Attachment::Upload(file) => {
                blobs::read_file(&self.store, BlobOwner::Delivery(&delivery.token), file).await
            }
        }
    }

    /// Newest first.
    pub async fn list(&self, filter: &DeliveryFilter<'_>, count: usize) -> Result<Vec<Delivery>> {
        if filter.form.is_some_and(|form| check_name(form, "form").is_err()) {
            return Ok(Vec::new());
        }
        let mut sql = Sql::new(format!("{SELECT} WHERE id < ?")).bind(filter.before.unwrap_or(i64::MAX));
        let state = filter.state.map(DeliveryState::name);
        let wanted: [(_, Value); 4] = [
            ("id", filter.id.into()),
            ("form", filter.form.into()),
            ("visit", filter.session.into()),
            ("state", state.into()),
        ];
        for (column, value) in wanted.into_iter().filter(|(_, value)| *value != Value::Null) {
            sql.push(" AND ").name(column).push(" = ").value(value);
        }
        sql.push(" ORDER BY id DESC LIMIT ").value(count as i64);
        self.read_deliveries(&sql).await
    }

    pub async fn count_failed(&self, form: &str) -> Result<i64> {
        let sql = Sql::new("SELECT COUNT(*) FROM t3gate_deliveries WHERE state = 'failed' AND form = ?");
        Ok(self.store.connect().await?.number(&sql.bind(form)).await?)
    }

    /// For a message without uploads that belongs to no visitor.
    pub async fn send(&self, form: &str, message: &OutboxMessage) -> Result<Option<Delivery>> {
        let token = random_hex()?;
        let mut connection = self.store.connect().await?;
        connection.begin_write().await?;
        enqueue(&mut connection, &token, form, &token, message, None, BlobOwner::Session(&token)).await?;
        connection.commit().await?;
        drop(connection);
        self.wake_worker();
        Ok(self.list(&DeliveryFilter { session: Some(&token), ..DeliveryFilter::default() }, 1).await?.pop())
    }

    /// Claims up to `count` due deliveries, and locks out other instances for `lease` seconds.
    pub(super) async fn claim(&self, with_mail: bool, count: usize, lease: i64) -> Result<Vec<Delivery>> {
        let kinds = if with_mail { "" } else { "AND kind <> 'email'" };
        let due = Sql::new(format!(
            "{SELECT} WHERE state = 'waiting' AND due_at <= ? AND leased_until <= ? {kinds} ORDER BY attempts, due_at LIMIT ?"
        ));
        let mut claimed = Vec::new();
        for delivery in
            self.read_deliveries(&due.bind(clock::now()).bind(clock::now()).bind(count as i64)).await?
        {
            let claim = Sql::new(
                "UPDATE t3gate_deliveries SET attempts = attempts + 1, leased_until = ? WHERE id = ? AND attempts = ? AND state = 'waiting'",
            );
            let claim = claim.bind(clock::now() + lease).bind(delivery.id).bind(delivery.attempts);
            if self.store.connect().await?.execute(&claim).await?.rows == 1 {
                claimed.push(Delivery { attempts: delivery.attempts + 1, ..delivery });
            }
        }
        Ok(claimed)
    }

    /// `None` once it has been delivered.
    pub async fn message(&self, delivery: &Delivery) -> Result<Option<OutboxMessage>> {
        let json =
            blobs::get(&mut self.store.connect().await?, BlobOwner::Delivery(&delivery.token), MESSAGE_BLOB)
                .await?;
        (!json.is_empty()).then(|| from_json("delivery", &json)).transpose()
    }

    pub(super) async fn replace_message(&self, delivery: &Delivery, message: &OutboxMessage) -> Result<()> {
        let mut connection = self.store.connect().await?;
        let json = serde_json::json!(message).to_string();
        connection.begin_write().await?;
        blobs::put(
            &mut connection,
            BlobOwner::Delivery(&delivery.token),
            MESSAGE_BLOB,
            json.as_bytes(),
            BlobLifetime::OfOwner,
        )
        .await?;
        Ok(connection.commit().await?)
    }

    pub(super) async fn finish_attempt(
        &self,
        delivery: &Delivery,
        state: DeliveryState,
        error: Option<&str>,
        due_at: i64,
    ) -> Result<()> {
        let mut connection = self.store.connect().await?;
        connection.begin_write().await?;
        let cells = [
            ("state", state.name().into()),
            ("error", error.map(truncated).into()),
            ("due_at", due_at.into()),
        ];
        let mut sql = Sql::update("t3gate_deliveries", cells.into_iter().chain([("leased_until", 0.into())]));
        connection.execute(sql.push(" WHERE state <> 'delivered' AND id = ").value(delivery.id)).await?;
        if state == DeliveryState::Delivered {
            blobs::delete(&mut connection, BlobOwner::Delivery(&delivery.token)).await?;
        }
        Ok(connection.commit().await?)
    }

    /// A running attempt keeps its lease. Returns false if there is nothing to deliver.
    async fn make_due(&self, id: i64) -> Result<bool> {
        let sql = Sql::new(
            "UPDATE t3gate_deliveries SET state = 'waiting', due_at = ? WHERE id = ? AND state <> 'delivered'",
        );
        Ok(self.store.connect().await?.execute(&sql.bind(clock::now()).bind(id)).await?.rows == 1)
    }

    pub async fn delete(&self, id: i64) -> Result<bool> {
        let mut connection = self.store.connect().await?;
        connection.begin_write().await?;
        let count = delete_selected(
            &mut connection,
            &Sql::new("SELECT id, token FROM t3gate_deliveries WHERE id = ?").bind(id),
        )
        .await?;
        Ok(connection.commit().await.map(|()| count > 0)?)
    }

    pub async fn delete_delivered_before(&self, time: i64) -> Result<()> {
        let sql =
            Sql::new("DELETE FROM t3gate_deliveries WHERE state = 'delivered' AND due_at < ?").bind(time);
        Ok(self.store.connect().await?.execute(&sql).await.map(drop)?)
    }

    /// Includes deliveries that belong to no submission.
    pub async fn delete_failed_before(&self, form: &str, time: i64) -> Result<()> {
        let old = Sql::new(
            "SELECT id, token FROM t3gate_deliveries WHERE state = 'failed' AND form = ? AND created_at < ? LIMIT 200",
        );
        let old = old.bind(form).bind(time);
        let mut connection = self.store.connect().await?;
        while delete_selected(&mut connection, &old).await? > 0 {}
        Ok(())
    }

    async fn read_deliveries(&self, sql: &Sql) -> Result<Vec<Delivery>> {
        use DeliveryKind::*;
        use DeliveryState::*;
        let delivery =
            |[id, token, form, kind, target, subject, state, attempts, error, created_at, due_at]: [Value;
                 11]| Delivery {
                id: id.int(),
                token: token.text().into_owned(),
                form: form.text().into_owned(),
                kind: [Table, Http].into_iter().find(|known| known.name() == kind.text()).unwrap_or(Email),
                target: target.text().into_owned(),
                subject: subject.text().into_owned(),
                state: [Waiting, Delivered]
                    .into_iter()
                    .find(|known| known.name() == state.text())
                    .unwrap_or(Failed),
                attempts: attempts.int(),
                error: error.optional_text(),
                created_at: created_at.int(),
                due_at: due_at.int(),
            };
        Ok(self.store.connect().await?.tuples(sql).await?.into_iter().map(delivery).collect())
    }
}
