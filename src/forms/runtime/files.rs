//! The uploads and downloads of sessions.

use std::sync::Arc;

use crate::{
    error::{Error, ErrorCode, Result},
    forms::{
        definition::{FieldKind, Form},
        session::{FormSession, SessionStore},
        values::{Document, File, Post},
    },
    pdf::Converter,
};

pub struct SessionFiles {
    store: SessionStore,
    pdfs: Arc<Converter>,
    /// For the uploads of all open sessions.
    max_pending_upload_bytes: usize,
}

impl SessionFiles {
    pub fn new(store: SessionStore, pdfs: Arc<Converter>, max_pending_upload_bytes: usize) -> Self {
        Self { store, pdfs, max_pending_upload_bytes }
    }

    pub async fn can_store(&self, post: &Post) -> Result<bool> {
        let bytes: usize = post.uploads.iter().map(|upload| upload.file.content.len()).sum();
        let fits = bytes == 0 || self.store.upload_bytes().await? + bytes <= self.max_pending_upload_bytes;
        if !fits {
            tracing::warn!("an upload was rejected: the limit `max-pending-upload-mib` has been reached");
        }
        Ok(fits)
    }

    pub async fn stored_ids(&self, form: &Form, session: &FormSession) -> Result<Vec<String>> {
        if form.fields().all(|field| field.kind != FieldKind::File) {
            return Ok(Vec::new());
        }
        self.store.file_ids(&session.id).await
    }

    pub async fn download(&self, session: Option<FormSession>, id: &str) -> Result<File> {
        let missing = || Error::new(ErrorCode::NotFound, "this session has no such download");
        let session = session.ok_or_else(missing)?;
        let file = session.downloads.values().flatten().find(|file| file.id == id).ok_or_else(missing)?;
        self.document(self.store.file(&session.id, file).await?).await
    }

    /// A download is stored as a `Document`.
    pub async fn document(&self, stored: File) -> Result<File> {
        let document: Document = serde_json::from_slice(&stored.content).map_err(Error::internal)?;
        document.to_file(&self.pdfs).await
    }
}
