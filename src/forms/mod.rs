//! Multi-page forms: their definitions, a visitor's way through them, and what they send.
//!
//! `definition` is the YAML, `compile` checks it into a `model`, `sheet` and `flow` apply answers to
//! that, and `render` writes it. None of these does I/O. The rest are operations on `records`.

mod address;
mod answer;
mod catalog;
mod code;
mod compile;
mod cookies;
mod definition;
mod delivery;
mod editing;
mod evaluation;
mod flow;
mod locale;
mod markers;
mod message;
mod messages;
mod model;
mod outputs;
mod page_state;
mod post;
mod preload;
mod preview;
mod quota;
mod records;
mod render;
mod reports;
mod repository;
mod session;
mod shown_fields;
mod transfer;
mod visiting;

use std::{sync::Arc, time::Duration};

pub use answer::File;
pub use catalog::{Change, StoredForm, check_item};
pub use compile::{Capabilities, compile};
pub use definition::ItemKind;
use definition::{FormDefinition, ItemDefinition};
pub use delivery::{Connections, Mailer};
pub use message::DeliveryKind;
pub use messages::Message;
use moka::sync::Cache;
pub use post::{Post, Upload};
pub use preview::Preview;
pub use records::{BlobOwner, Delivery, DeliveryFilter, DeliveryState, Submission, SubmittedAnswer};
pub use reports::SpreadsheetFormat;
pub use repository::{Repository, RepositoryItem};
use tokio::sync::{Notify, OnceCell};
pub use visiting::{FormRequest, FormResponse, ResponseBody};
#[cfg(any(test, feature = "fuzz"))]
pub use {
    code::Snippet,
    markers::{Segment, parse_markers},
};

use crate::{
    error::Result,
    pdf,
    store::{RevisionStore, Store},
    typo3::now,
};

const MAX_COMPILED: u64 = 256;
const SWEEP_INTERVAL: Duration = Duration::from_secs(60);
/// How long a person waits for a PDF's turn.
const PDF_QUEUE_TIMEOUT: Duration = Duration::from_secs(15);
const DAY_SECONDS: i64 = 86_400;
/// How long the record of a finished delivery stays. Its content goes at once.
const DELIVERED_DAYS: i64 = 7;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// For all files of one post together.
    pub max_upload_bytes: usize,
    /// For the files of all visits that have not ended.
    pub max_pending_bytes: usize,
    /// For their answers in the store.
    pub max_session_bytes: usize,
    pub pdf: pdf::Limits,
}

pub struct Forms {
    pub definitions: RevisionStore<StoredForm>,
    pub items: RevisionStore<RepositoryItem>,
    pub records: records::Records,
    pub limits: Limits,
    pub capabilities: Capabilities,
    pub attempts: delivery::DeliveryCounters,
    mailer: Option<Mailer>,
    connections: Connections,
    pdfs: pdf::Converter,
    compiled: Cache<(String, session::FormVersion), Arc<model::Form>>,
    cookie_key: OnceCell<cookie::Key>,
    quota: quota::SessionQuota,
    has_deliveries: Notify,
}

pub fn form_schema() -> String {
    definition::json_schema::<FormDefinition>()
}

pub fn item_schema() -> String {
    definition::json_schema::<ItemDefinition>()
}

impl Forms {
    pub fn new(store: Store, mailer: Option<Mailer>, connections: Connections, limits: Limits) -> Arc<Self> {
        Arc::new(Self {
            definitions: RevisionStore::new(store.clone(), "form", StoredForm::new),
            items: RevisionStore::new(store.clone(), "item", RepositoryItem::stored),
            records: records::Records(store),
            capabilities: Capabilities {
                can_send_mail: mailer.is_some(),
                databases: connections.databases.keys().cloned().collect(),
                endpoints: connections.endpoints.keys().cloned().collect(),
                forms: Vec::new(),
            },
            attempts: delivery::DeliveryCounters::default(),
            pdfs: pdf::Converter::new(limits.pdf),
            compiled: Cache::new(MAX_COMPILED),
            cookie_key: OnceCell::new(),
            quota: quota::SessionQuota::new(limits.max_session_bytes),
            has_deliveries: Notify::new(),
            limits,
            mailer,
            connections,
        })
    }

    pub async fn finish(&self, document: &message::Document) -> Result<File> {
        document.finish(&self.pdfs, PDF_QUEUE_TIMEOUT).await
    }

    /// Deletes what has had its time. Never returns.
    pub async fn sweep(self: Arc<Self>) {
        loop {
            self.delete_old().await.unwrap_or_else(|error| error.log());
            tokio::time::sleep(SWEEP_INTERVAL).await;
        }
    }

    async fn delete_old(&self) -> Result<()> {
        self.records.delete_expired().await?;
        self.records.delete_delivered_before(now() - DELIVERED_DAYS * DAY_SECONDS).await?;
        let snapshot = self.definitions.refresh().await?;
        let mut limits: Vec<_> =
            snapshot.all().map(|form| (&form.revision.name, form.retention_days)).collect();
        // A deleted form's submissions still end when its last text said they would.
        for deleted in snapshot.deletions() {
            let text = self.definitions.text_of(&deleted.name, None).await?.unwrap_or_default().1;
            limits.push((&deleted.name, StoredForm::new(deleted, &text).retention_days));
        }
        for (name, days) in limits {
            if let Some(days) = days {
                self.records.delete_submissions_before(name, now() - i64::from(days) * DAY_SECONDS).await?;
            }
        }
        Ok(())
    }
}
