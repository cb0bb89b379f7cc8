//! Multi-page forms. `docs/architecture.md` has the order of the folders, and the steps of a post.

mod blobs;
mod catalog;
mod convert;
mod data;
mod definition;
mod locale;
mod outbox;
mod preview;
mod render;
mod reports;
mod retention;
mod runtime;
mod session;
mod submissions;
mod template;
mod values;

use std::sync::Arc;

use catalog::{Catalog, Drafts};
pub use catalog::{Draft, FileImport, ImportOutcome, PartKind, ScriptAccess, StoredForm, check_item};
pub use convert::{Conversion, convert};
pub use data::Lookups;
use data::{DataReader, Typo3Pages};
use definition::Capabilities;
pub use definition::{
    FieldKind, ItemKind, Repository, RepositoryItem, compile_form, form_schema, item_schema,
};
pub use locale::{FormLanguage, Message};
pub use outbox::{Connections, Delivery, DeliveryFilter, DeliveryKind, DeliveryState, Mailer, OutboxMessage};
use outbox::{Outbox, OutboxWorker};
use preview::Previewer;
pub use preview::{Canvas, OutputContent, OutputSelector, PreparedOutput, Preview, TestInput, TestStep};
use reports::Reports;
pub use reports::{
    AnswerFilter, FieldStatistics, NumberSummary, PageStatistics, ReportField, SpreadsheetFormat, Statistics,
    SubmissionFilter, SubmissionOrder,
};
use retention::Retention;
use runtime::{Confirmer, FormLoader, FormRuntime, Presenter, SessionFiles, Sessions};
pub use runtime::{FormRequest, FormResponse, PageStatus, ResponseBody};
use session::SessionStore;
use submissions::{PageCounts, Submissions};
pub use submissions::{Period, Submission, SubmittedAnswer};
#[cfg(any(test, feature = "fuzz"))]
pub use template::{Segment, Snippet, parse_markers};
pub use values::{File, Post, Upload, params};

use crate::{pdf, store::Store, typo3::PageRepository};

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// For all files of one post together.
    pub max_upload_bytes: usize,
    /// For the uploads of all open sessions.
    pub max_pending_upload_bytes: usize,
    /// For the stored answers of all open sessions.
    pub max_pending_answer_bytes: usize,
    pub pdf: pdf::Limits,
}

/// Where the operator lets forms read and send, and the address of their links.
#[derive(Default)]
pub struct Integrations {
    pub mailer: Option<Mailer>,
    pub connections: Connections,
    pub lookups: Lookups,
    /// Without a slash at its end.
    pub public_url: Option<String>,
}

pub struct Forms {
    pub catalog: Arc<Catalog>,
    pub drafts: Drafts,
    pub runtime: FormRuntime,
    pub previewer: Previewer,
    pub submissions: Arc<Submissions>,
    pub page_counts: Arc<PageCounts>,
    pub reports: Reports,
    pub outbox: Arc<Outbox>,
    pub worker: Arc<OutboxWorker>,
    pub retention: Arc<Retention>,
}

impl Forms {
    pub fn new(
        store: Store,
        pages: Arc<PageRepository>,
        integrations: Integrations,
        limits: Limits,
    ) -> Arc<Self> {
        let Integrations { mailer, connections, lookups, public_url } = integrations;
        let capabilities = Capabilities {
            can_send_mail: mailer.is_some(),
            has_public_url: public_url.is_some(),
            lookups: lookups.parameter_counts(),
            databases: connections.databases.keys().cloned().collect(),
            endpoints: connections.endpoints.keys().cloned().collect(),
            forms: Vec::new(),
        };
        let pdfs = Arc::new(pdf::Converter::new(limits.pdf));
        let sessions = SessionStore::new(store.clone());
        let catalog = Arc::new(Catalog::new(store.clone(), capabilities));
        let outbox = Arc::new(Outbox::new(store.clone(), pdfs.clone()));
        let submissions = Arc::new(Submissions::new(store.clone(), sessions.clone(), outbox.clone()));
        let page_counts = Arc::new(PageCounts::new(store.clone()));
        let data = Arc::new(DataReader { pages: Typo3Pages(pages), lookups });
        let loader = Arc::new(FormLoader { catalog: catalog.clone(), data: data.clone() });
        let files =
            Arc::new(SessionFiles::new(sessions.clone(), pdfs.clone(), limits.max_pending_upload_bytes));
        let active_sessions =
            Arc::new(Sessions::new(loader.clone(), store.clone(), limits.max_pending_answer_bytes));
        Arc::new(Self {
            drafts: Drafts::new(store.clone(), catalog.clone()),
            runtime: FormRuntime {
                presenter: Presenter {
                    sessions: active_sessions.clone(),
                    max_upload_bytes: limits.max_upload_bytes,
                },
                sessions: active_sessions,
                confirmer: Confirmer {
                    store,
                    loader: loader.clone(),
                    files: files.clone(),
                    outbox: outbox.clone(),
                },
                loader,
                files,
                public_url: public_url.clone(),
                page_counts: page_counts.clone(),
                submissions: submissions.clone(),
                outbox: outbox.clone(),
            },
            previewer: Previewer {
                catalog: catalog.clone(),
                data: data.clone(),
                pdfs: pdfs.clone(),
                outbox: outbox.clone(),
                public_url,
                max_upload_bytes: limits.max_upload_bytes,
            },
            reports: Reports {
                catalog: catalog.clone(),
                submissions: submissions.clone(),
                page_counts: page_counts.clone(),
                data,
                pdfs: pdfs.clone(),
            },
            worker: Arc::new(OutboxWorker::new(outbox.clone(), mailer, connections, pdfs)),
            retention: Arc::new(Retention {
                catalog: catalog.clone(),
                sessions,
                page_counts: page_counts.clone(),
                submissions: submissions.clone(),
                outbox: outbox.clone(),
            }),
            catalog,
            submissions,
            page_counts,
            outbox,
        })
    }
}
