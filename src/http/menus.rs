//! The routes of menus: `/xml/{profile}`, `/json/{profile}`, `/index.php` by type, and a site's own URLs.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use axum::{
    body::Body,
    extract::{Request, State},
    http::{HeaderMap, HeaderName, HeaderValue, Method, StatusCode, Uri, header},
    response::Response,
};
use percent_encoding::percent_decode_str;

use super::{
    app::App,
    error::{error_in, format_at, no_such_route},
    headers, start,
};
use crate::{
    auth::{Caller, Member},
    error::{ErrorCode, Result},
    gateway::{MenuDocument, MenuMetadata, MenuRequest},
    gzip,
};

const HALF_A_SECOND: Duration = Duration::from_millis(500);
/// Headers that could make a proxy keep a member's menu, besides those that end in `cache-control`.
const PROXY_CACHE_HEADERS: [&str; 4] = ["expires", "surrogate-control", "x-accel-expires", "edge-control"];

pub async fn get(State(app): State<Arc<App>>, request: Request) -> Response {
    let request = request.map(drop);
    let path = request.uri().path();
    let name = path.strip_prefix("/xml/").or_else(|| path.strip_prefix("/json/"));
    let name = name.map(|name| percent_decode_str(name).decode_utf8_lossy());
    let parse = |url: &str, caller: &Caller| MenuRequest::parse(name.as_deref(), url, caller.origin.clone());
    serve(&app, &request, parse).await
}

/// For any path that has no route, since sites have their own paths, such as `/de/sitemap.xml`.
pub async fn get_at_site_url(State(app): State<Arc<App>>, request: Request) -> Response {
    let request = request.map(drop);
    let parse = |url: &str, caller: &Caller| {
        let prefix = headers::forwarded_prefix(request.headers());
        let menu = MenuRequest::at_site_url(&app.gateway.menus.sites(), prefix, url, caller.origin.clone())?;
        menu.filter(|_| matches!(*request.method(), Method::GET | Method::HEAD)).ok_or_else(no_such_route)
    };
    serve(&app, &request, parse).await
}

async fn serve(
    app: &App,
    request: &Request<()>,
    parse: impl FnOnce(&str, &Caller) -> Result<MenuRequest>,
) -> Response {
    let format = format_at(request.uri().path());
    let all = request.headers();
    let response = async {
        let caller =
            app.authenticator.caller(headers::text(all, header::AUTHORIZATION), headers::origin(all)?)?;
        let menu = parse(request.uri().path_and_query().map_or("/", |url| url.as_str()), &caller)?;
        let url = match headers::forwarded_prefix(all) {
            "" => menu.url,
            prefix => format!("{prefix}{}", menu.url).into(),
        };
        let document =
            app.gateway.menus.get(MenuRequest { url, format, audience: caller.audience(), ..menu }).await?;
        respond(app, &document, all, caller.member.as_ref())
    };
    match response.await {
        // A profile with the type 0 comes first.
        Err(error) if error.code == ErrorCode::ProfileNotFound && is_bare_root(request.uri()) => {
            start::page()
        }
        result => result.unwrap_or_else(|error| error_in(format, error)),
    }
}

fn is_bare_root(url: &Uri) -> bool {
    url.path() == "/" && url.query().is_none()
}

fn respond(
    app: &App,
    document: &MenuDocument,
    request: &HeaderMap,
    member: Option<&Member>,
) -> Result<Response> {
    let MenuDocument { body, metadata } = document;
    let status = metadata.status.and_then(|code| StatusCode::from_u16(code).ok()).unwrap_or(StatusCode::OK);
    let mut response = Response::new(Body::empty());
    *response.headers_mut() = headers_of(document, member);
    if app.authenticator.accepts_members() {
        response.headers_mut().append(header::VARY, const { HeaderValue::from_static("authorization") });
    }
    if status == StatusCode::OK && headers::matches_etag(request, &body.etag) {
        *response.status_mut() = StatusCode::NOT_MODIFIED;
        return Ok(response);
    }
    *response.status_mut() = status;
    let body = if body.bytes.len() >= gzip::MIN_BYTES && headers::accepts_gzip(request) {
        response.headers_mut().insert(header::CONTENT_ENCODING, const { HeaderValue::from_static("gzip") });
        body.compressed()
    } else {
        body.bytes.clone()
    };
    *response.body_mut() = app.admission.memory(document.class()).track(body)?.into();
    Ok(response)
}

fn headers_of(MenuDocument { body, metadata }: &MenuDocument, member: Option<&Member>) -> HeaderMap {
    let mut all = HeaderMap::with_capacity(10 + metadata.headers.len());
    for header in &metadata.headers {
        if let (Ok(name), Ok(value)) =
            (HeaderName::try_from(&header.name), HeaderValue::try_from(&header.value))
            && (member.is_none() || !controls_caches(&name))
        {
            all.append(name, value);
        }
    }
    for (name, value) in [(header::CONTENT_TYPE, &metadata.content_type), (header::ETAG, &body.etag)] {
        if let Ok(value) = HeaderValue::from_maybe_shared(value.clone()) {
            all.insert(name, value);
        }
    }
    all.append(header::VARY, const { HeaderValue::from_static("accept-encoding, x-forwarded-proto") });
    if metadata.is_sitemap {
        all.append(header::VARY, const { HeaderValue::from_static("x-forwarded-prefix") });
    }
    all.entry(header::CACHE_CONTROL).or_insert_with(|| cache_control(metadata, member));
    all
}

fn controls_caches(name: &HeaderName) -> bool {
    name.as_str().ends_with("cache-control") || PROXY_CACHE_HEADERS.contains(&name.as_str())
}

fn cache_control(metadata: &MenuMetadata, member: Option<&Member>) -> HeaderValue {
    // The document's remaining lifetime, so that a proxy cache does not extend it.
    let left = metadata.expires.map(|end| end.saturating_duration_since(Instant::now()) + HALF_A_SECOND);
    let value = match (left, member) {
        (None, None) => return const { HeaderValue::from_static("no-cache") },
        (None, Some(_)) => "private, no-cache".into(),
        (Some(left), None) => format!("public, max-age={}", left.as_secs()),
        (Some(left), Some(member)) => format!("private, max-age={}", left.min(member.time_left()).as_secs()),
    };
    value.try_into().unwrap_or(const { HeaderValue::from_static("no-store") })
}
