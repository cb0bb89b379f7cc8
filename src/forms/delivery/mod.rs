//! Empties the outbox. A delivery is tried until it arrives or is refused for good.

mod connections;
mod endpoint;
mod mail;
mod message;
mod row;
mod smtp;
mod url;

use std::{
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    time::Duration,
};

pub use connections::Connections;
pub use mail::Mailer;
use tokio::{task::JoinSet, time::timeout};

use super::{
    Forms,
    answer::File,
    message::{Attachment, OutboxMessage},
    records::{BlobOwner, Delivery, DeliveryFilter, DeliveryState},
};
use crate::{
    error::{Error, Result, UserError, UserResult},
    typo3::now,
};

const MAX_RUNNING: usize = 4;
const ATTEMPT_TIME: Duration = Duration::from_secs(60);
/// Longer than an attempt. After it, another instance takes over from one that has died.
const LEASE_SECONDS: i64 = 90;
const MAX_BACKOFF_SECONDS: i64 = 600;
/// Short, so that deliveries which wait for a PDF do not hold up the others.
const PDF_QUEUE_TIMEOUT: Duration = Duration::from_secs(2);
const POLL_INTERVAL: Duration = Duration::from_secs(1);

/// How this instance's attempts have ended.
#[derive(Default)]
pub struct DeliveryCounters {
    pub delivered: AtomicU64,
    pub postponed: AtomicU64,
    pub failed: AtomicU64,
}

/// Why an attempt failed. The text goes to the admin API, so it never holds a secret.
struct DeliveryError {
    cause: String,
    is_permanent: bool,
    /// In seconds, where the receiver has asked for one.
    retry_after: i64,
}

impl From<Error> for DeliveryError {
    fn from(error: Error) -> Self {
        Self::new(&error, !error.code.is_temporary())
    }
}

impl DeliveryError {
    fn new(cause: impl ToString, is_permanent: bool) -> Self {
        Self { cause: cause.to_string(), is_permanent, retry_after: 0 }
    }

    fn temporary(cause: impl ToString) -> Self {
        Self::new(cause, false)
    }

    fn permanent(cause: impl ToString) -> Self {
        Self::new(cause, true)
    }
}

impl Forms {
    /// Delivers until `stop` resolves, and then finishes the attempts that are under way.
    pub async fn deliver(self: Arc<Self>, stop: impl Future<Output = ()>) {
        let mut running = JoinSet::new();
        let mut stop = std::pin::pin!(stop);
        loop {
            let has_mailer = self.mailer.is_some();
            match self.records.claim_deliveries(has_mailer, MAX_RUNNING - running.len(), LEASE_SECONDS).await
            {
                Ok(claimed) => claimed
                    .into_iter()
                    .for_each(|delivery| drop(running.spawn(self.clone().attempt(delivery)))),
                Err(error) => error.log(),
            }
            tokio::select! {
                () = &mut stop => break,
                () = self.has_deliveries.notified() => {}
                () = tokio::time::sleep(POLL_INTERVAL) => {}
                Some(_) = running.join_next() => {}
            }
        }
        running.join_all().await;
    }

    pub async fn retry_delivery(&self, id: i64) -> Result<UserResult<Option<Delivery>>> {
        let filter = DeliveryFilter { id: Some(id), ..DeliveryFilter::default() };
        let is_incomplete = |found: &Delivery| found.state == DeliveryState::Failed && found.attempts == 0;
        if self.records.deliveries(&filter, 1).await?.iter().any(is_incomplete) {
            return Ok(Err(UserError::new(
                "INVALID",
                "id",
                "a template failed for this delivery, so it is incomplete",
            )
            .into()));
        }
        if !self.records.make_due(id).await? {
            return Ok(Err(
                UserError::new("NOT_FOUND", "id", "no waiting or failed delivery has this id").into()
            ));
        }
        let waiting = self.records.deliveries(&filter, 1).await?.pop();
        self.has_deliveries.notify_one();
        Ok(Ok(waiting))
    }

    pub async fn attachment(&self, delivery: &Delivery, attachment: &Attachment) -> Result<File> {
        match attachment {
            Attachment::Document(document) => self.finish(document).await,
            Attachment::Upload(file) => self.records.file(BlobOwner::Delivery(&delivery.token), file).await,
        }
    }

    async fn attempt(self: Arc<Self>, delivery: Delivery) {
        let sent = self.send(&delivery).await;
        let (state, delay) = match &sent {
            Ok(()) => (DeliveryState::Delivered, 0),
            Err(DeliveryError { is_permanent: true, .. }) => (DeliveryState::Failed, 0),
            Err(DeliveryError { retry_after, .. }) => {
                let usual = (1 << delivery.attempts.clamp(0, 20)).min(MAX_BACKOFF_SECONDS);
                // The clock counts whole seconds.
                (DeliveryState::Waiting, usual.max(retry_after + 1))
            }
        };
        let counter = match state {
            DeliveryState::Delivered => &self.attempts.delivered,
            DeliveryState::Waiting => &self.attempts.postponed,
            DeliveryState::Failed => &self.attempts.failed,
        };
        counter.fetch_add(1, Ordering::Relaxed);
        let cause = sent.err().map(|error| error.cause);
        if cause.is_some() {
            // The cause stays out of the log, since a receiver may quote a visitor's answers in it.
            tracing::warn!(
                id = delivery.id,
                form = delivery.form,
                ?state,
                "a delivery failed; the admin API says why"
            );
        }
        let settled = self.records.finish_attempt(&delivery, state, cause.as_deref(), now() + delay).await;
        settled.unwrap_or_else(|error| error.log());
    }

    async fn send(&self, delivery: &Delivery) -> std::result::Result<(), DeliveryError> {
        let message = self
            .records
            .message(delivery)
            .await?
            .ok_or_else(|| DeliveryError::permanent("its content is gone"))?;
        let timed_out = |_| Err(DeliveryError::temporary(format!("no answer within {ATTEMPT_TIME:?}")));
        let mut reached = Vec::new();
        let sent = timeout(ATTEMPT_TIME, self.dispatch(delivery, &message, &mut reached))
            .await
            .unwrap_or_else(timed_out);
        if let (Err(_), OutboxMessage::Mail(mut mail), false) = (&sent, message, reached.is_empty()) {
            mail.reached.extend(reached);
            self.records.replace_message(delivery, &OutboxMessage::Mail(mail)).await?;
        }
        sent
    }

    async fn dispatch(
        &self,
        delivery: &Delivery,
        message: &OutboxMessage,
        reached: &mut Vec<String>,
    ) -> std::result::Result<(), DeliveryError> {
        // Another instance, or the next start, may have it.
        let missing =
            |name| DeliveryError::temporary(format!("there is no --form-connection named `{name}`"));
        match message {
            OutboxMessage::Mail(mail) => {
                let mailer =
                    self.mailer.as_ref().ok_or_else(|| DeliveryError::temporary("there is no --smtp-url"))?;
                let mut files = Vec::new();
                for attachment in &mail.attachments {
                    files.push(match attachment {
                        Attachment::Document(document) => {
                            document.finish(&self.pdfs, PDF_QUEUE_TIMEOUT).await?
                        }
                        upload => self.attachment(delivery, upload).await?,
                    });
                }
                mailer.send(delivery, mail, &files, reached).await
            }
            OutboxMessage::Row { connection, table, cells } => {
                let database =
                    self.connections.databases.get(connection).ok_or_else(|| missing(connection))?;
                row::insert(database, table, cells).await
            }
            OutboxMessage::Post { connection, body } => {
                let endpoint =
                    self.connections.endpoints.get(connection).ok_or_else(|| missing(connection))?;
                endpoint
                    .post(
                        &body.media_type,
                        body.finish(&self.pdfs, PDF_QUEUE_TIMEOUT).await?.content,
                        &delivery.token,
                    )
                    .await
            }
        }
    }
}
