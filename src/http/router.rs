//! The table of routes.

use std::{sync::Arc, time::Duration};

use axum::{
    Router,
    http::{HeaderValue, Method, header},
    routing::get,
};
use tower_http::cors::{AllowHeaders, AllowOrigin, CorsLayer};

use super::{admin, app::App, forms, graphql, menus, metrics, probes};

pub const OPENAPI: &str = include_str!("../../schema/openapi.json");

pub fn build_router(app: &Arc<App>) -> Router {
    let mut api = Router::new()
        .route("/xml/{profile}", get(menus::get))
        .route("/json/{profile}", get(menus::get))
        .route("/index.php", get(menus::get))
        .route("/", get(menus::get))
        .route(
            "/graphql",
            get(graphql::handle).post(graphql::handle).with_state(graphql::GraphqlRoute::new(app.clone())),
        )
        .route("/forms/{name}", get(forms::handle).post(forms::handle))
        .route("/openapi.json", get(async || ([(header::CONTENT_TYPE, "application/json")], OPENAPI)))
        .fallback(menus::get_at_site_url);
    if !app.settings.cors_origins.is_empty() {
        api = api.layer(cors(&app.settings.cors_origins));
    }
    api.route("/healthz", get(probes::health))
        .route("/readyz", get(probes::readiness))
        .route("/metrics", get(metrics::scrape))
        .route("/forms/{name}/{file}", get(forms::spreadsheet))
        .route("/admin", get(admin::page))
        .route("/admin/", get(admin::without_slash))
        .route("/admin/{file}", get(admin::file))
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
        // Clients add their own headers. None grants a permission that the page did not have.
        .allow_headers(AllowHeaders::mirror_request())
        .expose_headers([header::ETAG, header::RETRY_AFTER])
        .max_age(Duration::from_secs(3600))
}
