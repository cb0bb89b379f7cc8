//! Request and response headers that several routes use.

use axum::http::{HeaderMap, HeaderName, HeaderValue, Request, Version, header};

use crate::{
    error::{Error, Result},
    typo3::Origin,
};

const MAX_HOST_BYTES: usize = 255;
const MAX_PREFIX_BYTES: usize = 255;

pub fn text(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    headers.get(name)?.to_str().ok()
}

/// Leaves at most one host, so that a proxy cache and the gateway cannot disagree on it (RFC 9112, 3.2).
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

/// The path that a proxy has removed from the start of the URL. Empty unless it is a plain path.
pub fn forwarded_prefix(headers: &HeaderMap) -> &str {
    let is_plain = |prefix: &&str| {
        prefix.starts_with('/')
            && prefix.len() <= MAX_PREFIX_BYTES
            && prefix.bytes().all(|c| c.is_ascii_alphanumeric() || b"/.-_~%".contains(&c))
    };
    let prefix = text(headers, const { HeaderName::from_static("x-forwarded-prefix") });
    prefix.filter(is_plain).unwrap_or_default().trim_end_matches('/')
}

/// The values of a header such as `Accept`, each with its weight.
pub fn weighted(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = (&str, f32)> {
    let items =
        headers.get_all(name).into_iter().flat_map(HeaderValue::to_str).flat_map(|list| list.split(','));
    items.filter_map(|item| {
        let mut parts = item.split(';').map(str::trim);
        Some((parts.next()?, parts.find_map(|part| part.strip_prefix("q=")?.parse().ok()).unwrap_or(1.0)))
    })
}

/// `None` unless the header names the value.
pub fn weight_of(headers: &HeaderMap, name: HeaderName, value: &str) -> Option<f32> {
    weighted(headers, name).find(|(named, _)| named.eq_ignore_ascii_case(value)).map(|(_, weight)| weight)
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
