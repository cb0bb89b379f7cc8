//! Reads a post, within the limits on its text, its files, its duration and the memory of all posts.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering::Relaxed},
};

use axum::{
    body::Body,
    http::{HeaderMap, header},
};
use bytes::Bytes;
use futures_util::{Stream, StreamExt, stream};
use multer::{Constraints, Multipart, SizeLimit};
use tokio::time::timeout;

use crate::{
    admission::Reservation,
    error::{Error, Limit, Result},
    forms::{File, Post, Upload},
    http::{app::App, body, headers},
    text::count_json_values,
};

const MAX_PARTS: usize = 10_000;
/// The overhead of a part, in addition to its name and its content.
const PART_BYTES: usize = 100;
/// A file of up to this many times the limit is read and dropped, so that the rest of the page is kept.
const OVERSIZE_FACTOR: usize = 10;
/// An upload may pause for one client timeout, and take this many timeouts in total.
const MAX_TIMEOUTS: u32 = 20;
/// The limit on the data before the first part, and on the headers of each part.
const MAX_FRAMING_BYTES: usize = 16 << 10;

/// The bytes that the parser has consumed since it last returned anything. It buffers them all.
type Unparsed = Arc<AtomicUsize>;

#[derive(Debug, thiserror::Error)]
enum BodyError {
    #[error("too much data between two parts")]
    Framing,
    #[error("too slow")]
    Pause,
    #[error("interrupted")]
    Broken,
}

/// A live update has no files.
pub async fn read(
    app: &App,
    request: &HeaderMap,
    content: Body,
    is_live: bool,
    memory: &mut Reservation,
) -> Result<Post> {
    let media_type = headers::text(request, header::CONTENT_TYPE).unwrap_or_default();
    let is = |known| media_type.to_ascii_lowercase().starts_with(known);
    if is("application/x-www-form-urlencoded") || is("application/json") {
        let is_json = is("application/json");
        let bytes = body::read(app, request, content, memory).await?;
        let count =
            if is_json { count_json_values(&bytes) } else { bytes.split(|byte| *byte == b'&').count() };
        if count > MAX_PARTS {
            return Err(too_many_parts());
        }
        memory.grow(count * PART_BYTES)?;
        return if is_json { Post::parse_json(&bytes) } else { Ok(Post::parse(&bytes)) };
    }
    if is_live {
        return Err(Error::bad_request("a live update is URL-encoded or JSON"));
    }
    let boundary = multer::parse_boundary(media_type)
        .map_err(|_| Error::bad_request("the body is not form data or JSON"))?;
    let max = app.forms.runtime.max_upload_bytes() * OVERSIZE_FACTOR + app.settings.max_body_bytes;
    if body::announces_more_than(request, max) {
        return Err(too_large(app));
    }
    let pause = app.settings.client_timeout;
    let unparsed = Unparsed::default();
    let limits = Constraints::new().size_limit(SizeLimit::new().whole_stream(max as u64));
    let parts = Multipart::with_constraints(chunks(content, pause, unparsed.clone()), boundary, limits);
    timeout(pause * MAX_TIMEOUTS, read_parts(app, parts, &unparsed, memory))
        .await
        .map_err(|_| body::too_slow(app))?
}

fn chunks(
    content: Body,
    pause: std::time::Duration,
    unparsed: Unparsed,
) -> impl Stream<Item = std::result::Result<Bytes, BodyError>> {
    stream::unfold((content.into_data_stream(), unparsed), move |(mut chunks, unparsed)| async move {
        // The parser reads all available chunks before it parses any.
        tokio::task::yield_now().await;
        let chunk = if unparsed.load(Relaxed) > MAX_FRAMING_BYTES {
            Err(BodyError::Framing)
        } else {
            match timeout(pause, chunks.next()).await {
                Ok(chunk) => chunk?.map_err(|_| BodyError::Broken),
                Err(_) => Err(BodyError::Pause),
            }
        };
        unparsed.fetch_add(chunk.as_ref().map_or(0, Bytes::len), Relaxed);
        Some((chunk, (chunks, unparsed)))
    })
}

async fn read_parts(
    app: &App,
    mut parts: Multipart<'_>,
    unparsed: &Unparsed,
    memory: &mut Reservation,
) -> Result<Post> {
    let broken = |error| map_error(app, error);
    let mut post = Post::default();
    let mut text_left = app.settings.max_body_bytes;
    let mut files_left = app.forms.runtime.max_upload_bytes();
    let mut spend_text = |bytes: usize| {
        let full = || {
            Error::limit(Limit::MaxBodyKib, "the post's text has more KiB", app.settings.max_body_bytes >> 10)
        };
        text_left.checked_sub(bytes).map(|left| text_left = left).ok_or_else(full)
    };
    for _ in 0..MAX_PARTS {
        let Some(mut part) = parts.next_field().await.map_err(broken)? else { return Ok(post) };
        unparsed.store(0, Relaxed);
        let field = part.name().unwrap_or_default().to_owned();
        let name = part.file_name().map(str::to_owned);
        let name_bytes = field.len() + name.as_ref().map_or(0, String::len);
        spend_text(name_bytes)?;
        memory.grow(PART_BYTES + name_bytes)?;
        let mut content = Vec::new();
        let mut bytes = 0;
        while let Some(chunk) = part.chunk().await.map_err(broken)? {
            unparsed.store(0, Relaxed);
            bytes += chunk.len();
            if name.is_none() {
                spend_text(chunk.len())?;
            } else if bytes > files_left {
                content = Vec::new();
                continue;
            }
            memory.grow(chunk.len())?;
            content.extend_from_slice(&chunk);
        }
        match name {
            None => post.values.push((field, String::from_utf8_lossy(&content).into_owned())),
            // What a browser sends for an empty file input.
            Some(name) if name.is_empty() && bytes == 0 => {}
            Some(name) => {
                let bytes_left = files_left;
                files_left -= content.len();
                post.uploads.push(Upload { field, file: File { name, content }, bytes, bytes_left });
            }
        }
    }
    Err(too_many_parts())
}

fn map_error(app: &App, error: multer::Error) -> Error {
    let interruption = match &error {
        multer::Error::StreamSizeExceeded { .. } => return too_large(app),
        multer::Error::StreamReadFailed(cause) => cause.downcast_ref(),
        _ => None,
    };
    match interruption {
        Some(BodyError::Framing) => Error::limit(
            Limit::PartHeaders,
            "the post has more KiB outside its parts",
            MAX_FRAMING_BYTES >> 10,
        ),
        Some(BodyError::Pause) => body::too_slow(app),
        _ => Error::bad_request("the request body broke off, or is malformed"),
    }
}

fn too_many_parts() -> Error {
    Error::limit(Limit::Parts, "the post has more parts", MAX_PARTS)
}

fn too_large(app: &App) -> Error {
    Error::limit(Limit::MaxUploadMib, "the files have more MiB", app.forms.runtime.max_upload_bytes() >> 20)
}
