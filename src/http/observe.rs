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
    body::Body,
    extract::ConnectInfo,
    http::{HeaderValue, Request, StatusCode, header},
    response::Response,
};
use hyper::body::Incoming;
use tower::Service;
use tracing::{Instrument, Span};

use super::App;

pub const REQUEST_ID: &str = "x-request-id";
const MAX_ID_BYTES: usize = 64;

pub struct Observation {
    pub started: Instant,
    id: String,
}

impl Observation {
    /// A proxy's id is kept if it is harmless in a log.
    pub fn start(given_id: Option<&[u8]>) -> Self {
        static NEXT: LazyLock<AtomicU64> = LazyLock::new(|| getrandom::u64().unwrap_or(0).into());
        let is_harmless = |id: &&[u8]| {
            (1..=MAX_ID_BYTES).contains(&id.len())
                && id.iter().all(|c| c.is_ascii_alphanumeric() || b"-_.".contains(c))
        };
        let id = match given_id.filter(is_harmless) {
            Some(id) => String::from_utf8_lossy(id).into_owned(),
            None => itoa::Buffer::new().format(NEXT.fetch_add(1, Ordering::Relaxed)).to_owned(),
        };
        Self { started: Instant::now(), id }
    }

    pub fn id(&self) -> &str {
        &self.id
    }

    /// The query string stays out of the log: it may hold a visitor's answers.
    pub fn finish(&self, app: &App, method: &str, path: &str, status: StatusCode) {
        let (status, elapsed) = (status.as_u16(), self.started.elapsed());
        app.metrics.count(route_of(path), status, elapsed);
        if app.settings.has_access_log {
            let microseconds = elapsed.as_micros() as u64;
            tracing::info!(parent: &self.span(), %method, path, status, microseconds, "answered");
        }
    }

    fn span(&self) -> Span {
        tracing::error_span!("request", id = self.id())
    }
}

/// Answers a request that hyper has read.
pub async fn observed(
    app: &App,
    router: &Router,
    peer: SocketAddr,
    request: Request<Incoming>,
) -> Result<Response, Infallible> {
    let observation = Observation::start(request.headers().get(REQUEST_ID).map(HeaderValue::as_bytes));
    let (method, uri) = (request.method().clone(), request.uri().clone());
    let mut response = routed(router, peer, request.map(Body::new), &observation).await;
    observation.finish(app, method.as_str(), uri.path(), response.status());
    if let Ok(id) = observation.id.try_into() {
        response.headers_mut().insert(REQUEST_ID, id);
    }
    Ok(response)
}

pub async fn routed(
    router: &Router,
    peer: SocketAddr,
    mut request: Request<Body>,
    observation: &Observation,
) -> Response {
    request.extensions_mut().insert(ConnectInfo(peer));
    let Ok(mut response) = router.clone().call(request).instrument(observation.span()).await;
    response
        .headers_mut()
        .insert(header::X_CONTENT_TYPE_OPTIONS, const { HeaderValue::from_static("nosniff") });
    response
}

/// One of a few, so that metrics have a bounded set of labels.
pub fn route_of(path: &str) -> &'static str {
    match path.split('/').nth(1).unwrap_or_default() {
        "" | "xml" | "index.php" => "xml",
        "graphql" => "graphql",
        "forms" => "forms",
        "admin" => "admin",
        "healthz" | "readyz" | "metrics" => "probe",
        _ => "other",
    }
}
