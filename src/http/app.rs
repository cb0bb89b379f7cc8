//! What all routes share.

use std::{sync::Arc, time::Duration};

use axum::http::HeaderValue;
use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;

use super::{rate_limiter::RateLimiter, request_metrics::RequestMetrics};
use crate::{admission::Admission, auth::Authenticator, forms::Forms, gateway::Gateway, graphql::Api};

pub struct Settings {
    pub max_connections: usize,
    pub max_body_bytes: usize,
    /// How long a client may take to send a request, or to read the next part of a response.
    pub client_timeout: Duration,
    pub cors_origins: Vec<HeaderValue>,
    pub has_access_log: bool,
}

pub struct App {
    pub admission: Arc<Admission>,
    pub gateway: Arc<Gateway>,
    pub forms: Arc<Forms>,
    pub rate_limiter: RateLimiter,
    pub api: Api,
    pub authenticator: Authenticator,
    pub settings: Settings,
    pub metrics: RequestMetrics,
    pub connections: Arc<Semaphore>,
    /// Sockets stay open, so they may take only half of the connections.
    pub sockets: Arc<Semaphore>,
    /// Each connection takes a child token, so that they do not all poll one lock.
    pub shutdown: CancellationToken,
}

impl App {
    pub fn new(
        gateway: Arc<Gateway>,
        forms: Arc<Forms>,
        admission: Arc<Admission>,
        rate_limiter: RateLimiter,
        api: Api,
        authenticator: Authenticator,
        settings: Settings,
    ) -> Arc<Self> {
        Arc::new(Self {
            admission,
            gateway,
            forms,
            rate_limiter,
            api,
            authenticator,
            metrics: RequestMetrics::new(),
            connections: Semaphore::new(settings.max_connections).into(),
            sockets: Semaphore::new(settings.max_connections / 2).into(),
            shutdown: CancellationToken::new(),
            settings,
        })
    }
}
