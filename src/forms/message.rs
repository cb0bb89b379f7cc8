//! What waits in the outbox. It is stored as JSON, so fields may only be added.

use std::time::Duration;

use base64::{Engine, prelude::BASE64_STANDARD};
use serde::{Deserialize, Serialize};

use super::answer::{File, StoredFile};
use crate::{
    error::{Error, Result},
    pdf::Converter,
};

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum OutboxMessage {
    Mail(Mail),
    Row { connection: String, table: String, cells: Vec<(String, serde_json::Value)> },
    Post { connection: String, body: Document },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeliveryKind {
    Email,
    Table,
    Http,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mail {
    pub to: Vec<String>,
    pub cc: Vec<String>,
    pub bcc: Vec<String>,
    pub reply_to: Vec<String>,
    pub subject: String,
    pub body: Document,
    pub attachments: Vec<Attachment>,
    /// The recipients who have it, although the server has refused others.
    #[serde(default)]
    pub reached: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Attachment {
    Document(Document),
    Upload(StoredFile),
}

/// A rendered output page, or a static file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Document {
    pub name: String,
    pub media_type: String,
    base64: String,
    /// The content is HTML until the PDF is needed, so that a submit never waits for one.
    becomes_pdf: bool,
}

impl OutboxMessage {
    pub fn kind(&self) -> DeliveryKind {
        match self {
            Self::Mail(_) => DeliveryKind::Email,
            Self::Row { .. } => DeliveryKind::Table,
            Self::Post { .. } => DeliveryKind::Http,
        }
    }

    /// Where it goes, and what it is about.
    pub fn address(&self) -> (String, &str) {
        match self {
            Self::Mail(mail) => ([&mail.to[..], &mail.cc, &mail.bcc].concat().join(", "), &mail.subject),
            Self::Row { connection, table, .. } => (connection.clone(), table),
            Self::Post { connection, body } => (connection.clone(), &body.name),
        }
    }

    pub fn body(&self) -> String {
        match self {
            Self::Mail(Mail { body, .. }) | Self::Post { body, .. } => body.source(),
            Self::Row { cells, .. } => format!("{:#}", cells.iter().cloned().collect::<serde_json::Value>()),
        }
    }

    pub fn attachments(&self) -> &[Attachment] {
        if let Self::Mail(mail) = self { &mail.attachments } else { &[] }
    }
}

impl Attachment {
    pub fn name(&self) -> &str {
        let (Self::Document(Document { name, .. }) | Self::Upload(StoredFile { name, .. })) = self;
        name
    }

    pub fn upload(&self) -> Option<&StoredFile> {
        if let Self::Upload(file) = self { Some(file) } else { None }
    }
}

impl Document {
    pub fn text(name: String, media_type: &str, text: &str) -> Self {
        let becomes_pdf = media_type == "application/pdf";
        Self { name, media_type: media_type.into(), base64: BASE64_STANDARD.encode(text), becomes_pdf }
    }

    pub fn of(file: &File) -> Self {
        let base64 = BASE64_STANDARD.encode(&file.content);
        Self { name: file.name.clone(), media_type: file.media_type().into(), base64, becomes_pdf: false }
    }

    /// The content as text; for a PDF, the HTML that it is made from.
    pub fn source(&self) -> String {
        String::from_utf8_lossy(&BASE64_STANDARD.decode(&self.base64).unwrap_or_default()).into_owned()
    }

    /// `patience` is how long a PDF may wait for its turn.
    pub async fn finish(&self, pdfs: &Converter, queue_timeout: Duration) -> Result<File> {
        let content = if self.becomes_pdf {
            pdfs.convert(self.source(), queue_timeout).await?.to_vec()
        } else {
            BASE64_STANDARD.decode(&self.base64).map_err(Error::internal)?
        };
        Ok(File { name: self.name.clone(), content })
    }
}
