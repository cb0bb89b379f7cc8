//! `/xml/{profile}`, and `/index.php` by type.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use axum::{
    body::Body,
    extract::{Request, State},
    http::{HeaderMap, HeaderName, HeaderValue, StatusCode, header},
    response::Response,
};
use percent_encoding::percent_decode_str;

use super::{app::App, error::error_response, headers};
use crate::{
    error::Result,
    gateway::{MenuDocument, MenuRequest},
    gzip,
};

const HALF_A_SECOND: Duration = Duration::from_millis(500);

pub async fn get(State(app): State<Arc<App>>, request: Request) -> Response {
    let request = request.map(drop);
    let menu = async { respond(&app, &*app.gateway.menus.get(parse(&request)?).await?, request.headers()) };
    menu.await.unwrap_or_else(error_response)
}

fn parse(request: &Request<()>) -> Result<MenuRequest> {
    let uri = request.uri();
    let name = uri.path().strip_prefix("/xml/").map(|name| percent_decode_str(name).decode_utf8_lossy());
    let url = uri.path_and_query().map_or("/", |url| url.as_str());
    MenuRequest::parse(name.as_deref(), url, headers::origin(request.headers())?)
}

fn respond(app: &App, document: &MenuDocument, request: &HeaderMap) -> Result<Response> {
    let status =
        document.profile.status.and_then(|code| StatusCode::from_u16(code).ok()).unwrap_or(StatusCode::OK);
    let mut response = Response::new(Body::empty());
    *response.headers_mut() = headers_of(document);
    if status == StatusCode::OK && headers::matches_etag(request, &document.etag) {
        *response.status_mut() = StatusCode::NOT_MODIFIED;
        return Ok(response);
    }
    *response.status_mut() = status;
    let body = if document.body.len() >= gzip::MIN_BYTES && headers::accepts_gzip(request) {
        response.headers_mut().insert(header::CONTENT_ENCODING, const { HeaderValue::from_static("gzip") });
        app.gateway.menus.compressed(document)
    } else {
        document.body.clone()
    };
    *response.body_mut() = app.admission.memory(document.class()).track(body)?.into();
    Ok(response)
}

fn headers_of(document: &MenuDocument) -> HeaderMap {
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
    all.append(header::VARY, const { HeaderValue::from_static("accept-encoding, x-forwarded-proto") });
    all.entry(header::CACHE_CONTROL).or_insert_with(|| {
        // The document's remaining lifetime, so that a proxy cache does not extend it.
        let left = document.expires.map(|end| end.saturating_duration_since(Instant::now()) + HALF_A_SECOND);
        let value = left.and_then(|left| format!("public, max-age={}", left.as_secs()).try_into().ok());
        value.unwrap_or(const { HeaderValue::from_static("no-cache") })
    });
    all
}
