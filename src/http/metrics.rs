//! `/metrics`, for Prometheus.

use std::sync::{Arc, atomic::Ordering};

use axum::{extract::State, http::header, response::IntoResponse};
use prometheus_client::{
    encoding::prometheus_text,
    metrics::{counter::ConstCounter, gauge::ConstGauge},
    registry::Registry,
};

use super::app::App;

pub async fn scrape(State(app): State<Arc<App>>) -> impl IntoResponse {
    let gateway = &app.gateway;
    let mut registry = Registry::with_prefix("t3gate");
    let menus = gateway.menus.stats();
    let pool = gateway.pages.pool_stats();
    let cache_bytes = menus.cache_bytes + app.api.cache.bytes();
    app.metrics.register(&mut registry);
    let attempts = &app.forms.worker.counters;
    for (name, help, count) in [
        ("menu_reads", "Reads for menus, each of which may serve many requests", menus.reads),
        ("cache_hits", "Requests served from the maxAge cache", menus.cache_hits),
        (
            "reused_responses",
            "Live menus and queries that were sent again, since a read showed their rows unchanged",
            menus.reused + app.api.cache.reused(),
        ),
        ("turned_away", "Requests rejected because their class was full", app.admission.rejected()),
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
        ("deliveries_failed", "Attempts that failed permanently", attempts.failed.load(Ordering::Relaxed)),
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
        ("cache_bytes", "Size of the responses that are kept", cache_bytes as usize),
        ("watched_menus", "Menus that subscriptions watch", gateway.watcher.watched_menus()),
    ] {
        registry.register(name, help, ConstGauge::new(value as i64));
    }
    let mut text = String::new();
    // Writing to a `String` cannot fail.
    let _ = prometheus_text::encode(&mut text, &registry);
    ([(header::CONTENT_TYPE, prometheus_text::CONTENT_TYPE)], text)
}
