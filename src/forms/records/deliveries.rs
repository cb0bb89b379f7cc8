//! The outbox.

use super::{
    Records,
    blobs::{
        BlobLifetime, BlobOwner, {self},
    },
    from_json,
};
use crate::{
    db::{
        Connection, Sql, Value, {self},
    },
    error::Result,
    forms::{
        message::{Attachment, DeliveryKind, OutboxMessage},
        session::FormSession,
    },
    store::check_name,
    typo3::now,
};

const SELECT: &str = "SELECT id, token, form, kind, target, subject, state, attempts, error, created_at, due_at FROM t3gate_deliveries";
const MESSAGE_BLOB: &str = "parcel";
const MAX_NOTE_CHARS: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeliveryState {
    Waiting,
    Delivered,
    Failed,
}

#[derive(Clone, Debug)]
pub struct Delivery {
    pub id: i64,
    /// The same on every attempt, so that the receiver can tell a repetition.
    pub token: String,
    pub form: String,
    pub kind: DeliveryKind,
    pub target: String,
    pub subject: String,
    pub state: DeliveryState,
    pub attempts: i64,
    pub error: Option<String>,
    pub created_at: i64,
    /// When it is next tried, or when it was last tried if it no longer waits.
    pub due_at: i64,
}

#[derive(Default)]
pub struct DeliveryFilter<'a> {
    pub id: Option<i64>,
    pub form: Option<&'a str>,
    pub session: Option<&'a str>,
    pub state: Option<DeliveryState>,
    pub before: Option<i64>,
}

impl DeliveryState {
    fn name(self) -> &'static str {
        ["waiting", "delivered", "failed"][self as usize]
    }
}

impl DeliveryKind {
    fn name(self) -> &'static str {
        ["email", "table", "http"][self as usize]
    }
}

fn note(text: &str) -> Value {
    text.chars().take(MAX_NOTE_CHARS).collect::<String>().into()
}

pub(super) async fn add(
    connection: &mut Connection,
    token: &str,
    form: &str,
    session: &FormSession,
    message: &OutboxMessage,
    error: Option<&str>,
) -> Result<()> {
    let (target, subject) = message.address();
    let owner = BlobOwner::Delivery(token);
    let state = if error.is_some() { DeliveryState::Failed } else { DeliveryState::Waiting };
    let cells = [
        ("token", token.into()),
        ("visit", session.id.as_str().into()),
        ("form", form.into()),
        ("kind", message.kind().name().into()),
        ("target", note(&target)),
        ("subject", note(subject)),
        ("state", state.name().into()),
        ("attempts", 0.into()),
        ("error", error.map(note).into()),
        ("created_at", now().into()),
        ("due_at", now().into()),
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
        blobs::copy(connection, file, BlobOwner::Session(&session.id), owner).await?;
    }
    Ok(())
}

/// `which` selects ids and tokens. Says how many there were.
pub(super) async fn delete(connection: &mut Connection, which: &Sql) -> db::Result<usize> {
    let found = connection.tuples(which).await?;
    for [id, token] in &found {
        blobs::delete(connection, BlobOwner::Delivery(&token.text())).await?;
        connection.execute(&Sql::new("DELETE FROM t3gate_deliveries WHERE id = ?").bind(id.int())).await?;
    }
    Ok(found.len())
}

impl Records {
    /// Newest first.
    pub async fn deliveries(&self, filter: &DeliveryFilter<'_>, count: usize) -> Result<Vec<Delivery>> {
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

    /// Takes up to `count` that are due, and keeps other instances off them for `lease` seconds.
    pub async fn claim_deliveries(&self, with_mail: bool, count: usize, lease: i64) -> Result<Vec<Delivery>> {
        let kinds = if with_mail { "" } else { "AND kind <> 'email'" };
        let due = Sql::new(format!(
            "{SELECT} WHERE state = 'waiting' AND due_at <= ? AND leased_until <= ? {kinds} ORDER BY attempts, due_at LIMIT ?"
        ));
        let mut claimed = Vec::new();
        for delivery in self.read_deliveries(&due.bind(now()).bind(now()).bind(count as i64)).await? {
            let claim = Sql::new(
                "UPDATE t3gate_deliveries SET attempts = attempts + 1, leased_until = ? WHERE id = ? AND attempts = ? AND state = 'waiting'",
            );
            let claim = claim.bind(now() + lease).bind(delivery.id).bind(delivery.attempts);
            if self.0.connect().await?.execute(&claim).await?.rows == 1 {
                claimed.push(Delivery { attempts: delivery.attempts + 1, ..delivery });
            }
        }
        Ok(claimed)
    }

    /// `None` once it has been delivered.
    pub async fn message(&self, delivery: &Delivery) -> Result<Option<OutboxMessage>> {
        let json =
            blobs::get(&mut self.0.connect().await?, BlobOwner::Delivery(&delivery.token), MESSAGE_BLOB)
                .await?;
        (!json.is_empty()).then(|| from_json("delivery", &json)).transpose()
    }

    pub async fn replace_message(&self, delivery: &Delivery, message: &OutboxMessage) -> Result<()> {
        let mut connection = self.0.connect().await?;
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

    pub async fn finish_attempt(
        &self,
        delivery: &Delivery,
        state: DeliveryState,
        error: Option<&str>,
        due_at: i64,
    ) -> Result<()> {
        let mut connection = self.0.connect().await?;
        connection.begin_write().await?;
        let cells =
            [("state", state.name().into()), ("error", error.map(note).into()), ("due_at", due_at.into())];
        let mut sql = Sql::update("t3gate_deliveries", cells.into_iter().chain([("leased_until", 0.into())]));
        connection.execute(sql.push(" WHERE state <> 'delivered' AND id = ").value(delivery.id)).await?;
        if state == DeliveryState::Delivered {
            blobs::delete(&mut connection, BlobOwner::Delivery(&delivery.token)).await?;
        }
        Ok(connection.commit().await?)
    }

    /// An attempt that is under way keeps its lease. False if there is nothing to deliver.
    pub async fn make_due(&self, id: i64) -> Result<bool> {
        let sql = Sql::new(
            "UPDATE t3gate_deliveries SET state = 'waiting', due_at = ? WHERE id = ? AND state <> 'delivered'",
        );
        Ok(self.0.connect().await?.execute(&sql.bind(now()).bind(id)).await?.rows == 1)
    }

    pub async fn delete_delivery(&self, id: i64) -> Result<bool> {
        let mut connection = self.0.connect().await?;
        connection.begin_write().await?;
        let count = delete(
            &mut connection,
            &Sql::new("SELECT id, token FROM t3gate_deliveries WHERE id = ?").bind(id),
        )
        .await?;
        Ok(connection.commit().await.map(|()| count > 0)?)
    }

    pub async fn delete_delivered_before(&self, time: i64) -> Result<()> {
        let sql =
            Sql::new("DELETE FROM t3gate_deliveries WHERE state = 'delivered' AND due_at < ?").bind(time);
        Ok(self.0.connect().await?.execute(&sql).await.map(drop)?)
    }

    /// Also those that belong to no submission.
    pub(super) async fn delete_failed_before(&self, form: &str, time: i64) -> Result<()> {
        let old = Sql::new(
            "SELECT id, token FROM t3gate_deliveries WHERE state = 'failed' AND form = ? AND created_at < ? LIMIT 200",
        );
        let old = old.bind(form).bind(time);
        let mut connection = self.0.connect().await?;
        while delete(&mut connection, &old).await? > 0 {}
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
        Ok(self.0.connect().await?.tuples(sql).await?.into_iter().map(delivery).collect())
    }
}
