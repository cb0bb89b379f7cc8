//! What several routes read from a request, or put into an answer.

use axum::{
    http::{HeaderMap, HeaderName, HeaderValue, Request, StatusCode, Version, header},
    response::Response,
};

use crate::{
    error::{Error, ErrorCode, Limit, Result},
    typo3::Origin,
};

const MAX_HOST_BYTES: usize = 255;

pub fn text(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    headers.get(name)?.to_str().ok()
}

/// Leaves one host at most, so that a cache in front and we cannot mean different ones (RFC 9112, 3.2).
pub fn normalize_host<B>(request: &mut Request<B>) -> Result<()> {
    match request.headers().get_all(header::HOST).iter().count() {
        0 if request.version() == Version::HTTP_10 => {}
        1 => {}
        _ => return Err(Error::bad_request("send the header `Host` exactly once")),
    }
    if let Some(host) = request.uri().authority().and_then(|named| named.as_str().parse().ok()) {
        request.headers_mut().insert(header::HOST, host);
    }
    Ok(())
}

pub fn origin(headers: &HeaderMap) -> Result<Origin> {
    let host = headers.get(header::HOST).map_or(Ok(""), HeaderValue::to_str).ok().filter(|host| {
        host.len() <= MAX_HOST_BYTES
            && host.bytes().all(|c| c.is_ascii_alphanumeric() || b".-_:[]".contains(&c))
    });
    let host = host.ok_or_else(|| Error::bad_request("the header `Host` is not a host name"))?;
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
pub fn matches_etag(headers: &HeaderMap, etag: &[u8]) -> bool {
    let lists = headers.get_all(header::IF_NONE_MATCH).into_iter().flat_map(HeaderValue::to_str);
    let opaque = etag.strip_prefix(b"W/").unwrap_or(etag);
    lists
        .flat_map(|list| list.split(','))
        .map(str::trim)
        .any(|tag| tag == "*" || tag.trim_start_matches("W/").as_bytes() == opaque)
}

pub fn status_of(error: &Error) -> StatusCode {
    match error.code {
        ErrorCode::BadRequest | ErrorCode::PersistedQueryNotSupported => StatusCode::BAD_REQUEST,
        ErrorCode::Unauthenticated => StatusCode::UNAUTHORIZED,
        ErrorCode::Forbidden => StatusCode::FORBIDDEN,
        ErrorCode::NotFound | ErrorCode::ProfileNotFound | ErrorCode::PageNotFound => StatusCode::NOT_FOUND,
        ErrorCode::LimitExceeded => match error.limit {
            Some(Limit::MaxBodyKib | Limit::MaxUploadMib | Limit::PartHeaders) => {
                StatusCode::PAYLOAD_TOO_LARGE
            }
            Some(Limit::ClientTimeout) => StatusCode::REQUEST_TIMEOUT,
            Some(Limit::QueryString) => StatusCode::URI_TOO_LONG,
            _ => StatusCode::UNPROCESSABLE_ENTITY,
        },
        ErrorCode::Busy | ErrorCode::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
        ErrorCode::ProfileBroken | ErrorCode::Internal => StatusCode::INTERNAL_SERVER_ERROR,
    }
}

/// Sets the status of an answer that must not be kept, and says when to try again.
pub fn uncached(mut response: Response, status: StatusCode) -> Response {
    *response.status_mut() = status;
    response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    let (name, value) = match status {
        StatusCode::SERVICE_UNAVAILABLE => (header::RETRY_AFTER, "2"),
        StatusCode::UNAUTHORIZED => (header::WWW_AUTHENTICATE, "Bearer realm=\"t3gate\""),
        _ => return response,
    };
    response.headers_mut().insert(name, HeaderValue::from_static(value));
    response
}
