//! What several routes read from a request, or put into an answer.

use axum::{
    body::{Body, Bytes},
    http::{HeaderMap, HeaderName, HeaderValue, StatusCode, header},
    response::Response,
};
use futures_util::StreamExt;

use super::App;
use crate::{
    failure::{Code, Failure, Result},
    typo3::Origin,
};

const MAX_HOST_BYTES: usize = 255;

pub fn text(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    headers.get(name)?.to_str().ok()
}

pub fn origin(headers: &HeaderMap) -> Result<Origin> {
    let host = text(headers, header::HOST).unwrap_or_default();
    if host.len() > MAX_HOST_BYTES
        || !host.bytes().all(|c| c.is_ascii_alphanumeric() || b".-_:[]".contains(&c))
    {
        return Err(Failure::bad_request("the header `Host` is not a host name"));
    }
    let scheme = text(headers, const { HeaderName::from_static("x-forwarded-proto") });
    let is_https = scheme
        .and_then(|list| list.split(',').next())
        .is_some_and(|first| first.trim().eq_ignore_ascii_case("https"));
    Ok(Origin { host: host.to_ascii_lowercase().into(), is_https })
}

/// The weight that a header such as `Accept` gives to a value, if it names it.
pub fn weight_of(headers: &HeaderMap, name: HeaderName, value: &str) -> Option<f32> {
    let mut items =
        headers.get_all(name).into_iter().flat_map(HeaderValue::to_str).flat_map(|list| list.split(','));
    items.find_map(|item| {
        let mut parts = item.split(';').map(str::trim);
        parts.next().filter(|named| named.eq_ignore_ascii_case(value))?;
        Some(parts.find_map(|part| part.strip_prefix("q=")?.parse().ok()).unwrap_or(1.0))
    })
}

pub fn accepts_gzip(headers: &HeaderMap) -> bool {
    let weight = |coding| weight_of(headers, header::ACCEPT_ENCODING, coding);
    weight("gzip").or_else(|| weight("*")).is_some_and(|weight| weight > 0.0)
}

/// Whether `If-None-Match` names this tag, by the weak comparison.
pub fn has_already(headers: &HeaderMap, etag: &[u8]) -> bool {
    let lists = headers.get_all(header::IF_NONE_MATCH).into_iter().flat_map(HeaderValue::to_str);
    let opaque = etag.strip_prefix(b"W/").unwrap_or(etag);
    lists
        .flat_map(|list| list.split(','))
        .map(str::trim)
        .any(|tag| tag == "*" || tag.trim_start_matches("W/").as_bytes() == opaque)
}

pub fn status_of(failure: &Failure) -> StatusCode {
    match failure.code {
        Code::BadRequest => StatusCode::BAD_REQUEST,
        Code::Unauthenticated => StatusCode::UNAUTHORIZED,
        Code::Forbidden => StatusCode::FORBIDDEN,
        Code::NotFound | Code::ProfileNotFound | Code::PageNotFound => StatusCode::NOT_FOUND,
        Code::LimitExceeded => match failure.limit {
            Some("max-body-kib" | "max-upload-mib") => StatusCode::PAYLOAD_TOO_LARGE,
            Some("client-timeout") => StatusCode::REQUEST_TIMEOUT,
            Some("query-string") => StatusCode::URI_TOO_LONG,
            _ => StatusCode::UNPROCESSABLE_ENTITY,
        },
        Code::Busy | Code::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
        Code::ProfileBroken | Code::Internal => StatusCode::INTERNAL_SERVER_ERROR,
    }
}

/// Sets the status of an answer that must not be kept, and says when to try again.
pub fn uncached(mut response: Response, status: StatusCode) -> Response {
    *response.status_mut() = status;
    response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    if status == StatusCode::SERVICE_UNAVAILABLE {
        response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from_static("2"));
    }
    response
}

pub fn announces_more_than(headers: &HeaderMap, bytes: usize) -> bool {
    let length = text(headers, header::CONTENT_LENGTH).and_then(|length| length.parse().ok());
    length.is_some_and(|length: usize| length > bytes)
}

/// The whole body, if it is small and quick enough.
pub async fn read_body(app: &App, headers: &HeaderMap, body: Body) -> Result<Bytes> {
    let (most, patience) = (app.settings.max_body_bytes, app.settings.client_timeout);
    let too_large = || Failure::limit("max-body-kib", "the request body has more KiB", most >> 10);
    if announces_more_than(headers, most) {
        return Err(too_large());
    }
    let read = async {
        let (mut all, mut chunks) = (Vec::new(), body.into_data_stream());
        while let Some(chunk) = chunks.next().await {
            all.extend(chunk.map_err(|_| Failure::bad_request("the request body broke off"))?);
            if all.len() > most {
                return Err(too_large());
            }
        }
        Ok(all.into())
    };
    tokio::time::timeout(patience, read).await.map_err(|_| too_slow(app))?
}

pub fn too_slow(app: &App) -> Failure {
    Failure::limit(
        "client-timeout",
        "the request body took more seconds",
        app.settings.client_timeout.as_secs(),
    )
}
