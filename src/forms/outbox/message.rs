//! The content of a delivery. It is stored as JSON, so fields may only be added.

use serde::{Deserialize, Serialize};

use crate::forms::values::{Document, StoredFile};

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
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub from_name: Option<String>,
    pub body: Document,
    pub attachments: Vec<Attachment>,
    /// The recipients who already received it, when the server rejected others.
    #[serde(default)]
    pub reached: Vec<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Attachment {
    Document(Document),
    Upload(StoredFile),
}

impl OutboxMessage {
    pub fn kind(&self) -> DeliveryKind {
        match self {
            Self::Mail(_) => DeliveryKind::Email,
            Self::Row { .. } => DeliveryKind::Table,
            Self::Post { .. } => DeliveryKind::Http,
        }
    }

    /// The target and the subject.
    pub fn target_and_subject(&self) -> (String, &str) {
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
