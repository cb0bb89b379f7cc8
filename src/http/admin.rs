//! `/admin`: the page and its bundle, embedded in the binary. Everything else goes through `/graphql`.

use axum::{
    extract::Path,
    http::{HeaderMap, header},
    response::{Html, IntoResponse, Redirect, Response},
};

use super::{
    assets::Asset,
    error::{error_response, no_route},
};
use crate::secret;

const PAGE: &str = include_str!("admin.html");
const FRAME_SCRIPT: &str = include_str!("../../web/dist/frame.js");
const EMPTY_PAGE: &str = "<!doctype html><meta charset=\"utf-8\"><title>t3gate</title>";
/// What the HTML of a form may use in a frame of the admin page.
const FRAME_POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'self'";
static SCRIPT: Asset = Asset::new("text/javascript; charset=utf-8", include_str!("../../web/dist/admin.js"));
static STYLES: Asset = Asset::new("text/css; charset=utf-8", include_str!("../../web/dist/admin.css"));
static LICENCES: Asset = Asset::new("text/plain; charset=utf-8", include_str!("../../web/dist/licences.txt"));

pub async fn page() -> Response {
    let page = secret::random_hex().map(|nonce| {
        // The nonce allows the one style element that the code editor adds.
        let policy = format!(
            "default-src 'none'; script-src 'self'; style-src 'self' 'nonce-{nonce}'; connect-src 'self'; \
             img-src data:; frame-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
        );
        let fixed = [(header::CACHE_CONTROL, "no-store"), (header::REFERRER_POLICY, "no-referrer")];
        ([(header::CONTENT_SECURITY_POLICY, policy)], fixed, Html(PAGE.replace("{nonce}", &nonce)))
    });
    page.map_or_else(error_response, IntoResponse::into_response)
}

/// The frame for a test run. It runs a form's scripts, so it has an origin of its own and cannot read the token.
fn frame() -> Response {
    let page = secret::random_hex().map(|nonce| {
        let policy = format!(
            "sandbox allow-scripts allow-forms allow-modals; script-src 'nonce-{nonce}'; {FRAME_POLICY}"
        );
        let html = format!("{EMPTY_PAGE}<script nonce=\"{nonce}\">{FRAME_SCRIPT}</script>");
        ([(header::CONTENT_SECURITY_POLICY, policy)], Html(html))
    });
    page.map_or_else(error_response, IntoResponse::into_response)
}

/// The frame for the designer's canvas and for previews. The admin page measures its content, so it has the same
/// origin and runs no script.
fn canvas() -> Response {
    let policy = format!("sandbox allow-same-origin; {FRAME_POLICY}");
    ([(header::CONTENT_SECURITY_POLICY, policy)], Html(EMPTY_PAGE)).into_response()
}

/// The page's links are relative, and would break with a trailing slash.
pub async fn without_slash() -> Redirect {
    Redirect::permanent("../admin")
}

pub async fn file(Path(name): Path<String>, request: HeaderMap) -> Response {
    match name.as_str() {
        "admin.js" => SCRIPT.respond(&request),
        "admin.css" => STYLES.respond(&request),
        "canvas" => canvas(),
        "frame" => frame(),
        "licences.txt" => LICENCES.respond(&request),
        _ => no_route().await,
    }
}
