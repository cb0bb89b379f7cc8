//! What surrounds every request: its id, its log line and its metrics.

use std::{
    convert::Infallible,
    net::SocketAddr,
    sync::{
        LazyLock,
        atomic::{AtomicU64, Ordering},
    },
    time::Instant,
};

use axum::{
    Router,
    extract::ConnectInfo,
    http::{HeaderName, HeaderValue, Request, header},
    response::Response,
};
use hyper::body::Incoming;
use tower::Service;
use tracing::Instrument;

use super::{App, menus};

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
const MAX_ID_BYTES: usize = 64;

pub async fn observed(
    app: &App,
    router: &Router,
    peer: SocketAddr,
    mut request: Request<Incoming>,
) -> Result<Response, Infallible> {
    let (started, route, id) = (Instant::now(), route_of(request.uri().path()), request_id(&request));
    let span = || tracing::error_span!("request", id = id.to_str().unwrap_or_default());
    // The query string stays out: it may hold a visitor's answers.
    let line =
        app.settings.has_access_log.then(|| (request.method().clone(), request.uri().path().to_owned()));
    let mut response = match menus::cached(app, &request) {
        Some(response) => response,
        None => {
            request.extensions_mut().insert(ConnectInfo(peer));
            Box::pin(router.clone().call(request).instrument(span())).await?
        }
    };
    let (status, elapsed) = (response.status().as_u16(), started.elapsed());
    app.metrics.count(route, status, elapsed);
    if let Some((method, path)) = line {
        tracing::info!(parent: &span(), %method, path, status, microseconds = elapsed.as_micros() as u64, "answered");
    }
    response.headers_mut().insert(REQUEST_ID, id);
    response
        .headers_mut()
        .insert(header::X_CONTENT_TYPE_OPTIONS, const { HeaderValue::from_static("nosniff") });
    Ok(response)
}

/// One of a few, so that metrics have a bounded set of labels.
fn route_of(path: &str) -> &'static str {
    match path.split('/').nth(1).unwrap_or_default() {
        "" | "xml" | "index.php" => "xml",
        "graphql" => "graphql",
        "forms" => "forms",
        "admin" => "admin",
        "healthz" | "readyz" | "metrics" => "probe",
        _ => "other",
    }
}

/// A proxy's id is kept if it is harmless in a log.
fn request_id(request: &Request<Incoming>) -> HeaderValue {
    static NEXT: LazyLock<AtomicU64> = LazyLock::new(|| getrandom::u64().unwrap_or(0).into());
    let is_harmless = |id: &&HeaderValue| {
        (1..=MAX_ID_BYTES).contains(&id.len())
            && id.as_bytes().iter().all(|c| c.is_ascii_alphanumeric() || b"-_.".contains(c))
    };
    let given = request.headers().get(REQUEST_ID).filter(is_harmless);
    given.cloned().unwrap_or_else(|| NEXT.fetch_add(1, Ordering::Relaxed).into())
}
