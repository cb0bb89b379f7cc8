//! Multi-page forms. `docs/architecture.md` has the order of the folders, and the steps of a post.

mod blobs;
mod catalog;
mod definition;
mod locale;
mod outbox;
mod preview;
mod render;
mod retention;
mod runtime;
mod session;
mod submissions;
mod template;
mod values;

use std::sync::Arc;

use catalog::Catalog;
pub use catalog::{StoredForm, check_item};
use definition::Capabilities;
pub use definition::{ItemKind, Repository, RepositoryItem, compile_form, form_schema, item_schema};
pub use locale::Message;
pub use outbox::{Connections, Delivery, DeliveryFilter, DeliveryKind, DeliveryState, Mailer};
use outbox::{Outbox, OutboxWorker};
pub use preview::Preview;
use preview::Previewer;
use retention::Retention;
pub use runtime::{FormRequest, FormResponse, ResponseBody};
use runtime::{FormRuntime, SessionFiles, Sessions};
use session::SessionStore;
use submissions::{Reports, Submissions};
pub use submissions::{SpreadsheetFormat, Submission, SubmittedAnswer};
#[cfg(any(test, feature = "fuzz"))]
pub use template::{Segment, Snippet, parse_markers};
pub use values::{File, Post, Upload};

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

pub struct Forms {
    pub catalog: Arc<Catalog>,
    pub runtime: FormRuntime,
    pub previewer: Previewer,
    pub submissions: Arc<Submissions>,
    pub reports: Reports,
    pub outbox: Arc<Outbox>,
    pub worker: Arc<OutboxWorker>,
    pub retention: Arc<Retention>,
}

impl Forms {
    pub fn new(
        store: Store,
        pages: Arc<PageRepository>,
        mailer: Option<Mailer>,
        connections: Connections,
        limits: Limits,
    ) -> Arc<Self> {
        let capabilities = Capabilities {
            can_send_mail: mailer.is_some(),
            databases: connections.databases.keys().cloned().collect(),
            endpoints: connections.endpoints.keys().cloned().collect(),
            forms: Vec::new(),
        };
        let pdfs = Arc::new(pdf::Converter::new(limits.pdf));
        let sessions = SessionStore::new(store.clone());
        let catalog = Arc::new(Catalog::new(store.clone(), capabilities));
        let outbox = Arc::new(Outbox::new(store.clone(), pdfs.clone()));
        let submissions = Arc::new(Submissions::new(store.clone(), sessions.clone(), outbox.clone()));
        Arc::new(Self {
            runtime: FormRuntime {
                catalog: catalog.clone(),
                sessions: Sessions::new(catalog.clone(), pages, store, limits.max_pending_answer_bytes),
                files: SessionFiles::new(sessions.clone(), pdfs.clone(), limits.max_pending_upload_bytes),
                outbox: outbox.clone(),
                max_upload_bytes: limits.max_upload_bytes,
            },
            previewer: Previewer::new(catalog.clone(), pdfs.clone(), limits.max_upload_bytes),
            reports: Reports::new(catalog.clone(), submissions.clone()),
            worker: Arc::new(OutboxWorker::new(outbox.clone(), mailer, connections, pdfs)),
            retention: Arc::new(Retention {
                catalog: catalog.clone(),
                sessions,
                submissions: submissions.clone(),
                outbox: outbox.clone(),
            }),
            catalog,
            submissions,
            outbox,
        })
    }
}
