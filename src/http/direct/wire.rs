//! An answer as the bytes that are sent.

use std::{io, time::SystemTime};

use axum::{
    http::{StatusCode, header},
    response::Response,
};
use bytes::{Buf, Bytes};
use tokio::io::AsyncWriteExt;

use crate::http::{connection::Connection, observe::REQUEST_ID};

/// A small body is copied behind the head, since one part is written more quickly than two.
const MAX_COPIED_BYTES: usize = 16 << 10;
/// For the lines that [`Wire::send`] adds.
const SPARE_BYTES: usize = 128;

pub struct Wire {
    pub status: StatusCode,
    /// Without the lines that differ from one request to the next, and without the empty one.
    head: Vec<u8>,
    body: Bytes,
}

impl Wire {
    /// Meant for menus, whose bodies are in memory already.
    pub async fn of(response: Response) -> io::Result<Self> {
        let (parts, body) = response.into_parts();
        let body = axum::body::to_bytes(body, usize::MAX).await.map_err(io::Error::other)?;
        let (status, mut head) = (parts.status, Vec::with_capacity(512));
        for part in ["HTTP/1.1 ", status.as_str(), " ", status.canonical_reason().unwrap_or_default(), "\r\n"]
        {
            head.extend_from_slice(part.as_bytes());
        }
        for (name, value) in &parts.headers {
            if name != header::CONTENT_LENGTH && name.as_str() != REQUEST_ID {
                add_line(&mut head, name.as_str(), value.as_bytes());
            }
        }
        if status != StatusCode::NOT_MODIFIED {
            add_line(&mut head, "content-length", itoa::Buffer::new().format(body.len()).as_bytes());
        }
        if !parts.headers.contains_key(header::DATE) {
            add_line(&mut head, "date", httpdate::fmt_http_date(SystemTime::now()).as_bytes());
        }
        Ok(Self { status, head, body })
    }

    pub fn size(&self) -> usize {
        self.head.len() + self.body.len()
    }

    pub async fn send(&self, connection: &mut Connection, request_id: &str, is_last: bool) -> io::Result<()> {
        let copied: &[u8] = if self.body.len() <= MAX_COPIED_BYTES { &self.body } else { &[] };
        let mut start = Vec::with_capacity(self.head.len() + SPARE_BYTES + copied.len());
        start.extend_from_slice(&self.head);
        add_line(&mut start, REQUEST_ID, request_id.as_bytes());
        if is_last {
            add_line(&mut start, "connection", b"close");
        }
        start.extend_from_slice(b"\r\n");
        start.extend_from_slice(copied);
        match &self.body[copied.len()..] {
            [] => connection.write_all(&start).await,
            rest => connection.write_all_buf(&mut start.as_slice().chain(rest)).await,
        }
    }
}

fn add_line(head: &mut Vec<u8>, name: &str, value: &[u8]) {
    for part in [name.as_bytes(), b": ", value, b"\r\n"] {
        head.extend_from_slice(part);
    }
}
