//! Reads a post, within the limits on its text, its files, its time and all posts' memory together.

use std::sync::Arc;

use axum::{
    body::Body,
    http::{HeaderMap, header},
};
use futures_util::{StreamExt, stream};
use multer::{Constraints, Multipart, SizeLimit};
use tokio::{
    sync::{OwnedSemaphorePermit, Semaphore},
    time::timeout,
};

use crate::{
    failure::{Code, Failure, Result},
    forms::{File, Post, Upload},
    http::{App, headers},
};

const MAX_PARTS: usize = 10_000;
/// A file of up to this many times the limit is read and dropped, so that the rest of the page is kept.
const TOLERANCE: usize = 10;
/// An upload may pause for the client timeout, and take this many of them in all.
const PATIENCE: u32 = 20;
/// How many uploads of the full size may be in memory at once.
const FULL_UPLOADS: usize = 16;

/// The memory for uploads, in KiB.
pub struct Room(Arc<Semaphore>);

impl Room {
    pub fn new(max_upload_bytes: usize) -> Self {
        Self(Semaphore::new(FULL_UPLOADS * max_upload_bytes.div_ceil(1024)).into())
    }

    /// Taken as the bytes arrive, so that merely announcing a large upload blocks nobody.
    fn take(&self, bytes: usize, held: &mut Vec<OwnedSemaphorePermit>) -> Result<()> {
        let permit = self.0.clone().try_acquire_many_owned(bytes.div_ceil(1024) as u32);
        held.push(permit.map_err(|_| Failure::new(Code::Busy, "too many uploads are under way"))?);
        Ok(())
    }
}

pub async fn read(app: &App, request: &HeaderMap, body: Body) -> Result<(Post, Vec<OwnedSemaphorePermit>)> {
    let media_type = headers::text(request, header::CONTENT_TYPE).unwrap_or_default();
    if media_type.to_ascii_lowercase().starts_with("application/x-www-form-urlencoded") {
        return Ok((Post::parse(&headers::read_body(app, request, body).await?), Vec::new()));
    }
    let boundary = multer::parse_boundary(media_type)
        .map_err(|_| Failure::bad_request("the body is not that of a form"))?;
    let most = app.forms.limits.max_upload_bytes * TOLERANCE + app.settings.max_body_bytes;
    if headers::announces_more_than(request, most) {
        return Err(too_large(app));
    }
    let pause = app.settings.client_timeout;
    let chunks = stream::unfold(body.into_data_stream(), move |mut chunks| async move {
        Some((
            timeout(pause, chunks.next()).await.unwrap_or_else(|late| Some(Err(axum::Error::new(late))))?,
            chunks,
        ))
    });
    let limits = Constraints::new().size_limit(SizeLimit::new().whole_stream(most as u64));
    let parts = read_parts(app, Multipart::with_constraints(chunks, boundary, limits));
    timeout(pause * PATIENCE, parts).await.map_err(|_| headers::too_slow(app))?
}

async fn read_parts(app: &App, mut parts: Multipart<'_>) -> Result<(Post, Vec<OwnedSemaphorePermit>)> {
    let broken = |error| match error {
        multer::Error::StreamSizeExceeded { .. } => too_large(app),
        _ => Failure::bad_request("the request body broke off, or is malformed"),
    };
    let (mut post, mut held) = (Post::default(), Vec::new());
    let (mut text_left, mut files_left) = (app.settings.max_body_bytes, app.forms.limits.max_upload_bytes);
    let mut spend_text = |bytes: usize| {
        let full = || {
            Failure::limit("max-body-kib", "the post's text has more KiB", app.settings.max_body_bytes >> 10)
        };
        text_left.checked_sub(bytes).map(|left| text_left = left).ok_or_else(full)
    };
    for _ in 0..MAX_PARTS {
        let Some(mut part) = parts.next_field().await.map_err(broken)? else { return Ok((post, held)) };
        let (field, name) = (part.name().unwrap_or_default().to_owned(), part.file_name().map(str::to_owned));
        spend_text(field.len() + name.as_ref().map_or(0, String::len))?;
        let (mut content, mut bytes) = (Vec::new(), 0);
        while let Some(chunk) = part.chunk().await.map_err(broken)? {
            bytes += chunk.len();
            if name.is_none() {
                spend_text(chunk.len())?;
            } else if bytes <= files_left {
                app.room.take(chunk.len(), &mut held)?;
            } else {
                content = Vec::new();
                continue;
            }
            content.extend(chunk);
        }
        match name {
            None => post.values.push((field, String::from_utf8_lossy(&content).into_owned())),
            // What a browser sends for a file input that was left alone.
            Some(name) if name.is_empty() && bytes == 0 => {}
            Some(name) => {
                let room = files_left;
                files_left -= content.len();
                post.uploads.push(Upload { field, file: File { name, content }, bytes, room });
            }
        }
    }
    Err(Failure::limit("parts", "the post has more parts", MAX_PARTS))
}

fn too_large(app: &App) -> Failure {
    Failure::limit("max-upload-mib", "the files have more MiB", app.forms.limits.max_upload_bytes >> 20)
}
