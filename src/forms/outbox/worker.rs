//! Sends the deliveries in the outbox. Each is retried until it arrives or fails permanently.

use std::{
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering},
    },
    time::Duration,
};

use tokio::{task::JoinSet, time::timeout};

use super::{
    connections::Connections,
    delivery::{Delivery, DeliveryState},
    error::DeliveryError,
    mail::Mailer,
    message::{Attachment, OutboxMessage},
    queue::Outbox,
    row,
};
use crate::{clock, pdf::Converter};

const MAX_RUNNING: usize = 4;
const ATTEMPT_TIME: Duration = Duration::from_secs(60);
/// Longer than an attempt. After it, another instance takes over from one that has crashed.
const LEASE_SECONDS: i64 = 90;
const MAX_BACKOFF_SECONDS: i64 = 600;
/// Short, so that deliveries that wait for a PDF do not block the others.
const PDF_QUEUE_TIMEOUT: Duration = Duration::from_secs(2);
const POLL_INTERVAL: Duration = Duration::from_secs(1);

/// The outcomes of this instance's attempts.
#[derive(Default)]
pub struct DeliveryCounters {
    pub delivered: AtomicU64,
    pub postponed: AtomicU64,
    pub failed: AtomicU64,
}

pub struct OutboxWorker {
    outbox: Arc<Outbox>,
    mailer: Option<Mailer>,
    connections: Connections,
    pdfs: Arc<Converter>,
    pub counters: DeliveryCounters,
}

impl OutboxWorker {
    pub fn new(
        outbox: Arc<Outbox>,
        mailer: Option<Mailer>,
        connections: Connections,
        pdfs: Arc<Converter>,
    ) -> Self {
        Self { outbox, mailer, connections, pdfs, counters: DeliveryCounters::default() }
    }

    /// Delivers until `stop` resolves, and then finishes the running attempts.
    pub async fn run(self: Arc<Self>, stop: impl Future<Output = ()>) {
        let mut running = JoinSet::new();
        let mut stop = std::pin::pin!(stop);
        loop {
            let has_mailer = self.mailer.is_some();
            match self.outbox.claim(has_mailer, MAX_RUNNING - running.len(), LEASE_SECONDS).await {
                Ok(claimed) => {
                    for delivery in claimed {
                        running.spawn(self.clone().attempt(delivery));
                    }
                }
                Err(error) => error.log(),
            }
            tokio::select! {
                () = &mut stop => break,
                () = self.outbox.woken() => {}
                () = tokio::time::sleep(POLL_INTERVAL) => {}
                Some(_) = running.join_next() => {}
            }
        }
        running.join_all().await;
    }

    async fn attempt(self: Arc<Self>, delivery: Delivery) {
        let sent = self.send(&delivery).await;
        let (state, delay) = match &sent {
            Ok(()) => (DeliveryState::Delivered, 0),
            Err(DeliveryError { is_permanent: true, .. }) => (DeliveryState::Failed, 0),
            Err(DeliveryError { retry_after, .. }) => {
                let backoff = (1 << delivery.attempts.clamp(0, 20)).min(MAX_BACKOFF_SECONDS);
                // The clock counts whole seconds.
                (DeliveryState::Waiting, backoff.max(retry_after + 1))
            }
        };
        let counter = match state {
            DeliveryState::Delivered => &self.counters.delivered,
            DeliveryState::Waiting => &self.counters.postponed,
            DeliveryState::Failed => &self.counters.failed,
        };
        counter.fetch_add(1, Ordering::Relaxed);
        let cause = sent.err().map(|error| error.cause);
        if cause.is_some() {
            // The cause is not logged, since a receiver may quote a visitor's answers in it.
            tracing::warn!(
                id = delivery.id,
                form = delivery.form,
                ?state,
                "a delivery failed; the admin API says why"
            );
        }
        let settled =
            self.outbox.finish_attempt(&delivery, state, cause.as_deref(), clock::now() + delay).await;
        settled.unwrap_or_else(|error| error.log());
    }

    async fn send(&self, delivery: &Delivery) -> std::result::Result<(), DeliveryError> {
        let message = self
            .outbox
            .message(delivery)
            .await?
            .ok_or_else(|| DeliveryError::permanent("its content is gone"))?;
        let timed_out = |_| Err(DeliveryError::temporary(format!("timed out after {ATTEMPT_TIME:?}")));
        let mut reached = Vec::new();
        let sent = timeout(ATTEMPT_TIME, self.dispatch(delivery, &message, &mut reached))
            .await
            .unwrap_or_else(timed_out);
        if sent.is_err()
            && !reached.is_empty()
            && let OutboxMessage::Mail(mut mail) = message
        {
            mail.reached.extend(reached);
            self.outbox.replace_message(delivery, &OutboxMessage::Mail(mail)).await?;
        }
        sent
    }

    async fn dispatch(
        &self,
        delivery: &Delivery,
        message: &OutboxMessage,
        reached: &mut Vec<String>,
    ) -> std::result::Result<(), DeliveryError> {
        // Temporary, since another instance or the next start may have this connection.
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
                            document.to_file_within(&self.pdfs, PDF_QUEUE_TIMEOUT).await?
                        }
                        upload => self.outbox.attachment(delivery, upload).await?,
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
                        body.to_file_within(&self.pdfs, PDF_QUEUE_TIMEOUT).await?.content,
                        &delivery.token,
                    )
                    .await
            }
        }
    }
}
