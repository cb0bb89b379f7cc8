//! Multi-page forms: their definitions, a visitor's way through them, and what they send.
//!
//! `definition` is the YAML, `compile` checks it into a `model`, `sheet` and `flow` apply answers to
//! that, and `render` writes it. None of these does I/O. The rest are operations on `records`.

mod address;
mod answer;
mod catalog;
mod code;
mod compile;
mod definition;
mod delivery;
mod editing;
mod flow;
mod locale;
mod markers;
mod model;
mod outputs;
mod parcel;
mod post;
mod preload;
mod preview;
mod quota;
mod receipt;
mod records;
mod render;
mod reports;
mod repository;
mod session;
mod sheet;
mod snapshot;
mod transfer;
mod visit;
mod visiting;
mod wording;

use std::{sync::Arc, time::Duration};

pub use answer::File;
pub use catalog::{Change, StoredForm, check_item};
pub use compile::{Facilities, compile};
pub use definition::ItemKind;
pub use delivery::{Connections, Mailer};
use moka::sync::Cache;
pub use parcel::DeliveryKind;
pub use post::{Post, Upload};
pub use preview::Preview;
pub use records::{Delivery, DeliveryFilter, DeliveryState, Entry, Owner, Submission};
pub use reports::SheetFormat;
pub use repository::{Item, Repository};
use tokio::sync::{Notify, OnceCell};
pub use visiting::{Body, Reply, Request};
pub use wording::Message;
#[cfg(any(test, feature = "fuzz"))]
pub use {
    code::Code,
    markers::{Piece, parse as parse_markers},
};

use crate::{
    failure::Result,
    pdf,
    store::{Shelf, Store},
    typo3::now,
};

const MAX_COMPILED: u64 = 256;
const SWEEP_INTERVAL: Duration = Duration::from_secs(60);
/// How long a person waits for a PDF's turn.
const PDF_PATIENCE: Duration = Duration::from_secs(15);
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
    pub max_visit_bytes: usize,
    pub pdf: pdf::Limits,
}

pub struct Forms {
    pub definitions: Shelf<StoredForm>,
    pub items: Shelf<Item>,
    pub records: records::Records,
    pub limits: Limits,
    pub facilities: Facilities,
    pub attempts: delivery::Attempts,
    mailer: Option<Mailer>,
    connections: Connections,
    pdfs: pdf::Converter,
    compiled: Cache<(String, visit::Version), Arc<model::Form>>,
    cookie_key: OnceCell<cookie::Key>,
    visit_quota: quota::VisitQuota,
    has_deliveries: Notify,
}

pub fn form_schema() -> String {
    definition::json_schema::<definition::Form>()
}

pub fn item_schema() -> String {
    definition::json_schema::<definition::Item>()
}

impl Forms {
    pub fn new(store: Store, mailer: Option<Mailer>, connections: Connections, limits: Limits) -> Arc<Self> {
        Arc::new(Self {
            definitions: Shelf::new(store.clone(), "form", StoredForm::new),
            items: Shelf::new(store.clone(), "item", Item::stored),
            records: records::Records(store),
            facilities: Facilities {
                can_send_mail: mailer.is_some(),
                databases: connections.databases.keys().cloned().collect(),
                endpoints: connections.endpoints.keys().cloned().collect(),
                forms: Vec::new(),
            },
            attempts: delivery::Attempts::default(),
            pdfs: pdf::Converter::new(limits.pdf),
            compiled: Cache::new(MAX_COMPILED),
            cookie_key: OnceCell::new(),
            visit_quota: quota::VisitQuota::new(limits.max_visit_bytes),
            has_deliveries: Notify::new(),
            limits,
            mailer,
            connections,
        })
    }

    pub async fn finish(&self, document: &parcel::Document) -> Result<File> {
        document.finish(&self.pdfs, PDF_PATIENCE).await
    }

    /// Deletes what has had its time. Never returns.
    pub async fn sweep(self: Arc<Self>) {
        loop {
            self.delete_old().await.unwrap_or_else(|failure| failure.log());
            tokio::time::sleep(SWEEP_INTERVAL).await;
        }
    }

    async fn delete_old(&self) -> Result<()> {
        self.records.delete_expired().await?;
        self.records.delete_delivered_before(now() - DELIVERED_DAYS * DAY_SECONDS).await?;
        let contents = self.definitions.refresh().await?;
        let mut limits: Vec<_> =
            contents.all().map(|form| (&form.revision.name, form.retention_days)).collect();
        // A deleted form's submissions still end when its last text said they would.
        for deleted in contents.deletions() {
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
