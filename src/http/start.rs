//! The page at `/`, with links to try.

use axum::{
    http::header,
    response::{Html, IntoResponse, Response},
};

const POLICY: &str = "default-src 'none'; style-src 'self'; img-src data:; frame-ancestors 'none'";

pub fn page() -> Response {
    let headers = [(header::CONTENT_SECURITY_POLICY, POLICY), (header::CACHE_CONTROL, "no-cache")];
    (headers, Html(include_str!("start.html"))).into_response()
}
