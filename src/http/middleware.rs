//! The middleware of every request: its id, its log line, its metrics and panic handling.

use std::{
    panic::AssertUnwindSafe,
    sync::{
        LazyLock,
        atomic::{AtomicU64, Ordering},
    },
    time::Instant,
};

use axum::{
    Router,
    body::Body,
    http::{HeaderName, HeaderValue, Request, header},
    response::Response,
};
use futures_util::FutureExt;
use hyper::body::Incoming;
use tower::Service;
use tracing::Instrument;

use super::{
    app::App,
    connection::Client,
    error::{error_in, format_at},
    headers,
    request_metrics::Route,
};
use crate::error::Error;

const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
const MAX_ID_BYTES: usize = 64;

pub async fn handle(app: &App, router: &Router, client: Client, request: Request<Incoming>) -> Response {
    let started = Instant::now();
    let id = id_of(request.headers().get(REQUEST_ID));
    let span = tracing::error_span!("request", id = id.to_str().ok());
    let route = Route::of(request.uri().path());
    // The query string stays out of the log: it may contain a visitor's answers.
    let logged =
        app.settings.has_access_log.then(|| (request.method().clone(), request.uri().path().to_owned()));
    let mut request = request.map(Body::new);
    request.extensions_mut().insert(client);
    let mut response = routed(router, request).instrument(span.clone()).await;
    let status = response.status().as_u16();
    let elapsed = started.elapsed();
    app.metrics.count(route, status, elapsed);
    if let Some((method, path)) = logged {
        tracing::info!(parent: &span, %method, path, status, microseconds = elapsed.as_micros() as u64, "answered");
    }
    response
        .headers_mut()
        .insert(header::X_CONTENT_TYPE_OPTIONS, const { HeaderValue::from_static("nosniff") });
    response.headers_mut().insert(REQUEST_ID, id);
    response
}

/// A panic becomes a 500 for this request only.
async fn routed(router: &Router, mut request: Request<Body>) -> Response {
    let format = format_at(request.uri().path());
    if let Err(error) = headers::normalize_host(&mut request) {
        return error_in(format, error);
    }
    match AssertUnwindSafe(router.clone().call(request)).catch_unwind().await {
        Ok(Ok(response)) => response,
        Err(_) => error_in(format, Error::internal("a request ended in a panic")),
    }
}

/// A proxy's id is kept if it is harmless in a log.
fn id_of(given: Option<&HeaderValue>) -> HeaderValue {
    static NEXT: LazyLock<AtomicU64> = LazyLock::new(|| getrandom::u64().unwrap_or(0).into());
    let is_harmless = |id: &&HeaderValue| {
        (1..=MAX_ID_BYTES).contains(&id.len())
            && id.as_bytes().iter().all(|c| c.is_ascii_alphanumeric() || b"-_.".contains(c))
    };
    given.filter(is_harmless).cloned().unwrap_or_else(|| NEXT.fetch_add(1, Ordering::Relaxed).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_is_a_500_that_tells_nothing() {
        async fn handler() -> &'static str {
            panic!("planted")
        }
        let request = Request::get("/").header("host", "x").body(Body::empty()).unwrap();
        let (head, body) = routed(&Router::new().fallback(handler), request).await.into_parts();
        let body = String::from_utf8(axum::body::to_bytes(body, 1000).await.unwrap().into()).unwrap();
        assert!(head.status == 500 && body.contains("INTERNAL") && !body.contains("planted"), "{body}");
    }
}
