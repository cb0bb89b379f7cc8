//! `/xml/{profile}`, and `/index.php` by type.

use std::{sync::Arc, time::Instant};

use axum::{
    body::Body,
    extract::{Request, State},
    http::{HeaderMap, HeaderName, HeaderValue, Method, StatusCode, Uri, header},
    response::{IntoResponse, Response},
};
use percent_encoding::percent_decode_str;

use super::{App, headers};
use crate::{
    failure::{Code, Failure, Result},
    gateway::{Document, MenuRequest},
    xml,
};

/// Below this, gzip's own framing eats the gain.
const MIN_COMPRESSED_BYTES: usize = 256;

pub async fn get(State(app): State<Arc<App>>, request: Request) -> Response {
    let request = request.into_parts().0;
    let document = async { app.gateway.menu(parse(&request.uri, &request.headers)?).await };
    document.await.map_or_else(refuse, |document| answer(&app, &document, &request.headers))
}

/// A cache hit, answered without the router and without waiting, which together cost more than it does.
pub fn cached<B>(app: &App, request: &Request<B>) -> Option<Response> {
    let path = request.uri().path();
    let is_menu = matches!(path, "/" | "/index.php") || path.starts_with("/xml/");
    if !is_menu || request.method() != Method::GET || !app.settings.cors_origins.is_empty() {
        return None;
    }
    let document = app.gateway.cached_menu(parse(request.uri(), request.headers()).ok()?)?;
    Some(answer(app, &document, request.headers()))
}

pub async fn no_route() -> Response {
    refuse(Failure::new(Code::NotFound, "there is no such route"))
}

pub fn refuse(failure: Failure) -> Response {
    failure.log();
    let body = xml::error(failure.code.as_str(), &failure.message);
    let response = ([(header::CONTENT_TYPE, "text/xml; charset=utf-8")], body).into_response();
    headers::uncached(response, headers::status_of(&failure))
}

fn parse(uri: &Uri, request: &HeaderMap) -> Result<MenuRequest> {
    let name = uri.path().strip_prefix("/xml/").map(|name| percent_decode_str(name).decode_utf8_lossy());
    let url = uri.path_and_query().map_or("/", |url| url.as_str());
    MenuRequest::parse(name.as_deref(), url, headers::origin(request)?)
}

fn answer(app: &App, document: &Document, request: &HeaderMap) -> Response {
    let status =
        document.profile.status.and_then(|code| StatusCode::from_u16(code).ok()).unwrap_or(StatusCode::OK);
    let mut response = Response::new(Body::empty());
    *response.headers_mut() = headers_of(document);
    if status == StatusCode::OK && headers::has_already(request, &document.etag) {
        *response.status_mut() = StatusCode::NOT_MODIFIED;
        return response;
    }
    *response.status_mut() = status;
    *response.body_mut() = if document.body.len() >= MIN_COMPRESSED_BYTES && headers::accepts_gzip(request) {
        response.headers_mut().insert(header::CONTENT_ENCODING, const { HeaderValue::from_static("gzip") });
        app.gateway.compressed(document).into()
    } else {
        document.body.clone().into()
    };
    response
}

fn headers_of(document: &Document) -> HeaderMap {
    let mut all = HeaderMap::with_capacity(10 + document.profile.headers.len());
    for header in &document.profile.headers {
        if let (Ok(name), Ok(value)) =
            (HeaderName::try_from(&header.name), HeaderValue::try_from(&header.value))
        {
            all.append(name, value);
        }
    }
    for (name, value) in [(header::CONTENT_TYPE, &document.content_type), (header::ETAG, &document.etag)] {
        if let Ok(value) = HeaderValue::from_maybe_shared(value.clone()) {
            all.insert(name, value);
        }
    }
    all.append(header::VARY, const { HeaderValue::from_static("accept-encoding") });
    all.entry(header::CACHE_CONTROL).or_insert_with(|| {
        // What is left of its time, so that a cache in front does not add its own to ours.
        let left = document
            .expires
            .map(|end| end.saturating_duration_since(Instant::now()).as_secs_f32().round() as u32);
        let value = left.and_then(|seconds| HeaderValue::try_from(format!("public, max-age={seconds}")).ok());
        value.unwrap_or(const { HeaderValue::from_static("no-cache") })
    });
    all
}
