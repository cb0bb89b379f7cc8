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
    parcel::{Attachment, Parcel},
    records::{Delivery, DeliveryFilter, DeliveryState, Owner},
};
use crate::{
    failure::{Failure, Refusal, Result, Verdict},
    typo3::now,
};

const MAX_RUNNING: usize = 4;
const ATTEMPT_TIME: Duration = Duration::from_secs(60);
/// Longer than an attempt. After it, another instance takes over from one that has died.
const LEASE_SECONDS: i64 = 90;
const MAX_PAUSE_SECONDS: i64 = 600;
/// Short, so that deliveries which wait for a PDF do not hold up the others.
const PDF_PATIENCE: Duration = Duration::from_secs(2);
const POLL_INTERVAL: Duration = Duration::from_secs(1);

/// How this instance's attempts have ended.
#[derive(Default)]
pub struct Attempts {
    pub delivered: AtomicU64,
    pub postponed: AtomicU64,
    pub failed: AtomicU64,
}

/// Why an attempt failed. The text goes to the admin API, so it never holds a secret.
struct Setback {
    cause: String,
    is_final: bool,
    /// In seconds, where the receiver has asked for one.
    least_pause: i64,
}

impl From<Failure> for Setback {
    fn from(failure: Failure) -> Self {
        Self::new(&failure, !failure.code.is_temporary())
    }
}

impl Setback {
    fn new(cause: impl ToString, is_final: bool) -> Self {
        Self { cause: cause.to_string(), is_final, least_pause: 0 }
    }

    fn for_now(cause: impl ToString) -> Self {
        Self::new(cause, false)
    }

    fn for_good(cause: impl ToString) -> Self {
        Self::new(cause, true)
    }
}

impl Forms {
    /// Delivers until `stop` resolves, and then finishes the attempts that are under way.
    pub async fn deliver(self: Arc<Self>, stop: impl Future<Output = ()>) {
        let (mut running, mut stop) = (JoinSet::new(), std::pin::pin!(stop));
        loop {
            let has_mailer = self.mailer.is_some();
            match self.records.claim_deliveries(has_mailer, MAX_RUNNING - running.len(), LEASE_SECONDS).await
            {
                Ok(claimed) => claimed
                    .into_iter()
                    .for_each(|delivery| drop(running.spawn(self.clone().attempt(delivery)))),
                Err(failure) => failure.log(),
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

    pub async fn retry_delivery(&self, id: i64) -> Result<Verdict<Option<Delivery>>> {
        let filter = DeliveryFilter { id: Some(id), ..DeliveryFilter::default() };
        let is_incomplete = |found: &Delivery| found.state == DeliveryState::Failed && found.attempts == 0;
        if self.records.deliveries(&filter, 1).await?.iter().any(is_incomplete) {
            return Ok(Err(Refusal::new(
                "INVALID",
                "id",
                "a template failed for this delivery, so it is incomplete",
            )
            .into()));
        }
        if !self.records.make_due(id).await? {
            return Ok(Err(
                Refusal::new("NOT_FOUND", "id", "no waiting or failed delivery has this id").into()
            ));
        }
        let waiting = self.records.deliveries(&filter, 1).await?.pop();
        self.has_deliveries.notify_one();
        Ok(Ok(waiting))
    }

    pub async fn attachment(&self, delivery: &Delivery, attachment: &Attachment) -> Result<File> {
        match attachment {
            Attachment::Document(document) => self.finish(document).await,
            Attachment::Upload(file) => self.records.file(Owner::Delivery(&delivery.token), file).await,
        }
    }

    async fn attempt(self: Arc<Self>, delivery: Delivery) {
        let sent = self.send(&delivery).await;
        let (state, pause) = match &sent {
            Ok(()) => (DeliveryState::Delivered, 0),
            Err(Setback { is_final: true, .. }) => (DeliveryState::Failed, 0),
            Err(Setback { least_pause, .. }) => {
                let usual = (1 << delivery.attempts.clamp(0, 20)).min(MAX_PAUSE_SECONDS);
                // The clock counts whole seconds.
                (DeliveryState::Waiting, usual.max(least_pause + 1))
            }
        };
        let counter = match state {
            DeliveryState::Delivered => &self.attempts.delivered,
            DeliveryState::Waiting => &self.attempts.postponed,
            DeliveryState::Failed => &self.attempts.failed,
        };
        counter.fetch_add(1, Ordering::Relaxed);
        let cause = sent.err().map(|setback| setback.cause);
        if cause.is_some() {
            // The cause stays out of the log, since a receiver may quote a visitor's answers in it.
            tracing::warn!(
                id = delivery.id,
                form = delivery.form,
                ?state,
                "a delivery failed; the admin API says why"
            );
        }
        let settled = self.records.settle_delivery(&delivery, state, cause.as_deref(), now() + pause).await;
        settled.unwrap_or_else(|failure| failure.log());
    }

    async fn send(&self, delivery: &Delivery) -> std::result::Result<(), Setback> {
        let parcel =
            self.records.parcel(delivery).await?.ok_or_else(|| Setback::for_good("its content is gone"))?;
        let late = |_| Err(Setback::for_now(format!("no answer within {ATTEMPT_TIME:?}")));
        let mut reached = Vec::new();
        let sent =
            timeout(ATTEMPT_TIME, self.hand_over(delivery, &parcel, &mut reached)).await.unwrap_or_else(late);
        if let (Err(_), Parcel::Mail(mut mail), false) = (&sent, parcel, reached.is_empty()) {
            mail.reached.extend(reached);
            self.records.replace_parcel(delivery, &Parcel::Mail(mail)).await?;
        }
        sent
    }

    async fn hand_over(
        &self,
        delivery: &Delivery,
        parcel: &Parcel,
        reached: &mut Vec<String>,
    ) -> std::result::Result<(), Setback> {
        // Another instance, or the next start, may have it.
        let missing = |name| Setback::for_now(format!("there is no --form-connection named `{name}`"));
        match parcel {
            Parcel::Mail(mail) => {
                let mailer =
                    self.mailer.as_ref().ok_or_else(|| Setback::for_now("there is no --smtp-url"))?;
                let mut files = Vec::new();
                for attachment in &mail.attachments {
                    files.push(match attachment {
                        Attachment::Document(document) => document.finish(&self.pdfs, PDF_PATIENCE).await?,
                        upload => self.attachment(delivery, upload).await?,
                    });
                }
                mailer.send(delivery, mail, &files, reached).await
            }
            Parcel::Row { connection, table, cells } => {
                let database =
                    self.connections.databases.get(connection).ok_or_else(|| missing(connection))?;
                row::insert(database, table, cells).await
            }
            Parcel::Post { connection, body } => {
                let endpoint =
                    self.connections.endpoints.get(connection).ok_or_else(|| missing(connection))?;
                endpoint
                    .post(
                        &body.media_type,
                        body.finish(&self.pdfs, PDF_PATIENCE).await?.content,
                        &delivery.token,
                    )
                    .await
            }
        }
    }
}
