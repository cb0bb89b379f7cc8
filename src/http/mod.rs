//! The HTTP routes. Each parses a request, calls one operation and maps its failure.

mod admin;
mod assets;
mod body;
mod buffers;
mod connection;
mod forms;
mod graphql;
mod headers;
mod menus;
mod metrics;
mod middleware;
mod probes;
mod server;
mod socket;
mod stop;

use std::{sync::Arc, time::Duration};

use axum::{
    Router,
    http::{HeaderValue, Method, header},
    routing::get,
};
pub use forms::RateLimiter;
pub use server::serve;
use tokio::sync::{Semaphore, watch};
use tower_http::cors::{AllowHeaders, AllowOrigin, CorsLayer};

use crate::{
    admission::Admission,
    forms::Forms,
    gateway::Gateway,
    graphql::{AdminTokens, Api},
};

pub const OPENAPI: &str = include_str!("../../schema/openapi.json");

pub struct Settings {
    pub max_connections: usize,
    pub max_body_bytes: usize,
    /// How long a client may take to send a request, or to read the next part of an answer.
    pub client_timeout: Duration,
    pub cors_origins: Vec<HeaderValue>,
    pub has_access_log: bool,
}

pub struct App {
    admission: Arc<Admission>,
    gateway: Arc<Gateway>,
    forms: Arc<Forms>,
    rate_limiter: RateLimiter,
    api: Api,
    tokens: AdminTokens,
    settings: Settings,
    metrics: metrics::Metrics,
    connections: Arc<Semaphore>,
    /// Sockets stay open, so they may take only half of the connections.
    sockets: Arc<Semaphore>,
    is_stopping: watch::Sender<bool>,
}

impl App {
    pub fn new(
        gateway: Arc<Gateway>,
        forms: Arc<Forms>,
        admission: Arc<Admission>,
        rate_limiter: RateLimiter,
        api: Api,
        tokens: AdminTokens,
        settings: Settings,
    ) -> Arc<Self> {
        Arc::new(Self {
            admission,
            gateway,
            forms,
            rate_limiter,
            api,
            tokens,
            metrics: metrics::Metrics::new(),
            connections: Semaphore::new(settings.max_connections).into(),
            sockets: Semaphore::new(settings.max_connections / 2).into(),
            is_stopping: watch::Sender::new(false),
            settings,
        })
    }
}

fn router(app: &Arc<App>) -> Router {
    let mut api = Router::new()
        .route("/xml/{profile}", get(menus::get))
        .route("/index.php", get(menus::get))
        .route("/", get(menus::get))
        .route("/graphql", get(graphql::handle).post(graphql::handle))
        .route("/openapi.json", get(async || ([(header::CONTENT_TYPE, "application/json")], OPENAPI)));
    if !app.settings.cors_origins.is_empty() {
        api = api.layer(cors(&app.settings.cors_origins));
    }
    api.route("/healthz", get(probes::health))
        .route("/readyz", get(probes::readiness))
        .route("/metrics", get(metrics::scrape))
        .route("/forms/{name}", get(forms::handle).post(forms::handle))
        .route("/forms/{name}/{file}", get(forms::spreadsheet))
        .route("/admin", get(admin::page))
        .route("/admin/", get(admin::without_slash))
        .route("/admin/{file}", get(admin::file))
        .fallback(menus::no_route)
        .with_state(app.clone())
}

fn cors(origins: &[HeaderValue]) -> CorsLayer {
    let allows_all = origins.iter().any(|origin| origin == "*");
    CorsLayer::new()
        .allow_origin(if allows_all {
            AllowOrigin::any()
        } else {
            AllowOrigin::list(origins.iter().cloned())
        })
        .allow_methods([Method::GET, Method::HEAD, Method::POST])
        // Clients add headers of their own. None gives a right that the page did not have.
        .allow_headers(AllowHeaders::mirror_request())
        .expose_headers([header::ETAG, header::RETRY_AFTER])
        .max_age(Duration::from_secs(3600))
}
