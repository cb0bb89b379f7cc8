//! `/metrics`, for Prometheus.

use std::{
    sync::{Arc, atomic::Ordering},
    time::Duration,
};

use axum::{extract::State, http::header, response::IntoResponse};
use prometheus_client::{
    encoding::{EncodeLabelSet, prometheus_text},
    metrics::{
        counter::{ConstCounter, Counter},
        family::Family,
        gauge::ConstGauge,
        histogram::Histogram,
    },
    registry::Registry,
};

use super::App;

const SECONDS: [f64; 10] = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.1, 0.5, 2.5, 10.0];

#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
struct RequestLabels {
    route: &'static str,
    status: u16,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
struct RouteLabel {
    route: &'static str,
}

pub struct Metrics {
    requests: Family<RequestLabels, Counter>,
    durations: Family<RouteLabel, Histogram>,
    /// Those of an answered menu, looked up once.
    usual: (Counter, Histogram),
}

impl Metrics {
    pub fn new() -> Self {
        let requests = Family::<RequestLabels, Counter>::default();
        let durations = Family::<RouteLabel, Histogram>::new_with_constructor(|| Histogram::new(SECONDS));
        let count = requests.get_or_create_owned(&RequestLabels { route: "xml", status: 200 });
        let usual = (count, durations.get_or_create_owned(&RouteLabel { route: "xml" }));
        Self { requests, durations, usual }
    }

    pub fn count(&self, route: &'static str, status: u16, elapsed: Duration) {
        if (route, status) == ("xml", 200) {
            self.usual.0.inc();
            return self.usual.1.observe(elapsed.as_secs_f64());
        }
        self.requests.get_or_create(&RequestLabels { route, status }).inc();
        self.durations.get_or_create(&RouteLabel { route }).observe(elapsed.as_secs_f64());
    }
}

pub async fn scrape(State(app): State<Arc<App>>) -> impl IntoResponse {
    let gateway = &app.gateway;
    let mut registry = Registry::with_prefix("t3gate");
    let menus = gateway.menus.stats();
    let pool = gateway.pages.pool_stats();
    registry.register("http_requests", "Answered requests", app.metrics.requests.clone());
    registry.register(
        "http_request_duration_seconds",
        "Time to the start of the answer",
        app.metrics.durations.clone(),
    );
    let attempts = &app.forms.worker.counters;
    for (name, help, count) in [
        ("menu_reads", "Reads of a menu, each of which may answer many requests", menus.reads),
        ("cache_hits", "Requests answered from the maxAge cache", menus.cache_hits),
        ("turned_away", "Requests refused because their share was full", app.admission.rejected()),
        ("database_statements", "Statements sent to read the TYPO3 database", pool.statements_sent),
        (
            "deliveries_made",
            "Mails, rows and posts of forms that arrived",
            attempts.delivered.load(Ordering::Relaxed),
        ),
        (
            "deliveries_postponed",
            "Attempts that failed and will be repeated",
            attempts.postponed.load(Ordering::Relaxed),
        ),
        ("deliveries_failed", "Attempts that were refused for good", attempts.failed.load(Ordering::Relaxed)),
    ] {
        registry.register(name, help, ConstCounter::new(count));
    }
    for (name, help, value) in [
        (
            "open_connections",
            "Client connections",
            app.settings.max_connections - app.connections.available_permits(),
        ),
        ("waiting_requests", "Requests that wait or run", app.admission.waiting()),
        (
            "buffered_bytes",
            "Size of the large bodies that are being received or sent",
            app.admission.buffered_bytes(),
        ),
        ("database_connections_in_use", "Busy connections of the read pool", pool.connections_in_use),
        ("cache_bytes", "Size of the maxAge cache", menus.cache_bytes as usize),
        ("watched_menus", "Menus that subscriptions watch", gateway.watcher.watched_menus()),
    ] {
        registry.register(name, help, ConstGauge::new(value as i64));
    }
    let mut text = String::new();
    // Writing to a `String` cannot fail.
    let _ = prometheus_text::encode(&mut text, &registry);
    ([(header::CONTENT_TYPE, prometheus_text::CONTENT_TYPE)], text)
}
