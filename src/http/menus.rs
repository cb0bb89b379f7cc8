//! `/xml/{profile}`, and `/index.php` by type.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use axum::{
    body::Body,
    extract::{Request, State},
    http::{HeaderMap, HeaderName, HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};
use percent_encoding::percent_decode_str;

use super::{App, headers};
use crate::{
    failure::{Code, Failure, Result},
    gateway::{Document, Edition, MenuRequest},
    xml,
};

/// Below this, gzip's own framing eats the gain.
const MIN_COMPRESSED_BYTES: usize = 256;
const HALF_A_SECOND: Duration = Duration::from_millis(500);

/// Beside the URL, an answer depends on these alone. `origin` is for CORS.
pub const DECISIVE_HEADERS: [&str; 5] =
    ["host", "x-forwarded-proto", "accept-encoding", "if-none-match", "origin"];

/// Marks an answer that may be given again to the same request, for at most a second.
#[derive(Clone, Copy)]
pub struct Repeatable {
    /// What it was made from.
    pub edition: Edition,
    pub until: Instant,
}

/// What is left of a document's time, so that a cache in front does not add its own to ours.
struct TimeLeft {
    seconds: u64,
    /// When `seconds` is no longer right.
    until: Instant,
}

pub async fn get(State(app): State<Arc<App>>, request: Request) -> Response {
    let (request, edition) = (request.map(drop), app.gateway.edition());
    let document = match async { app.gateway.menu(parse(&request)?).await }.await {
        Ok(document) => document,
        Err(failure) => return refuse(failure),
    };
    let left = document.expires.map(|end| TimeLeft::of(end, Instant::now()));
    let mut response = answer(&app, &document, left.as_ref(), request.headers());
    if let Some(TimeLeft { until, .. }) = left
        && app.gateway.limits.cache_bytes > 0
        && app.gateway.edition() == edition
    {
        response.extensions_mut().insert(Repeatable { edition, until });
    }
    response
}

pub async fn no_route() -> Response {
    refuse(Failure::new(Code::NotFound, "there is no such route"))
}

pub fn refuse(failure: Failure) -> Response {
    failure.log();
    let body = xml::error(failure.code.as_str(), &failure.message);
    let response = ([(header::CONTENT_TYPE, "text/xml; charset=utf-8")], body).into_response();
    headers::uncached(response, headers::status_of(&failure))
}

fn parse(request: &Request<()>) -> Result<MenuRequest> {
    let uri = request.uri();
    let name = uri.path().strip_prefix("/xml/").map(|name| percent_decode_str(name).decode_utf8_lossy());
    let url = uri.path_and_query().map_or("/", |url| url.as_str());
    MenuRequest::parse(name.as_deref(), url, headers::origin(request.headers())?)
}

fn answer(app: &App, document: &Document, left: Option<&TimeLeft>, request: &HeaderMap) -> Response {
    let status =
        document.profile.status.and_then(|code| StatusCode::from_u16(code).ok()).unwrap_or(StatusCode::OK);
    let mut response = Response::new(Body::empty());
    *response.headers_mut() = headers_of(document, left);
    if status == StatusCode::OK && headers::has_already(request, &document.etag) {
        *response.status_mut() = StatusCode::NOT_MODIFIED;
        return response;
    }
    *response.status_mut() = status;
    *response.body_mut() = if document.body.len() >= MIN_COMPRESSED_BYTES && headers::accepts_gzip(request) {
        response.headers_mut().insert(header::CONTENT_ENCODING, const { HeaderValue::from_static("gzip") });
        app.gateway.compressed(document).into()
    } else {
        document.body.clone().into()
    };
    response
}

fn headers_of(document: &Document, left: Option<&TimeLeft>) -> HeaderMap {
    let mut all = HeaderMap::with_capacity(10 + document.profile.headers.len());
    for header in &document.profile.headers {
        if let (Ok(name), Ok(value)) =
            (HeaderName::try_from(&header.name), HeaderValue::try_from(&header.value))
        {
            all.append(name, value);
        }
    }
    for (name, value) in [(header::CONTENT_TYPE, &document.content_type), (header::ETAG, &document.etag)] {
        if let Ok(value) = HeaderValue::from_maybe_shared(value.clone()) {
            all.insert(name, value);
        }
    }
    all.append(header::VARY, const { HeaderValue::from_static("accept-encoding") });
    all.entry(header::CACHE_CONTROL).or_insert_with(|| {
        let value = left.and_then(|left| format!("public, max-age={}", left.seconds).try_into().ok());
        value.unwrap_or(const { HeaderValue::from_static("no-cache") })
    });
    all
}

impl TimeLeft {
    fn of(end: Instant, now: Instant) -> Self {
        let seconds = (end.saturating_duration_since(now) + HALF_A_SECOND).as_secs();
        Self { seconds, until: end - Duration::from_secs(seconds).saturating_sub(HALF_A_SECOND) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_seconds_left_hold_until_they_round_to_less_and_never_past_the_end() {
        let now = Instant::now();
        for (left, seconds, holds) in [
            (0, 0, 0),
            (499, 0, 499),
            (500, 1, 0),
            (1499, 1, 999),
            (59_990, 60, 490),
            (86_400_000, 86_400, 500),
        ] {
            let found = TimeLeft::of(now + Duration::from_millis(left), now);
            assert_eq!((found.seconds, found.until - now), (seconds, Duration::from_millis(holds)), "{left}");
        }
    }
}
