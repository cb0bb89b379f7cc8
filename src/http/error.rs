//! Errors as HTTP responses.

use axum::{
    http::{HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};

use crate::{
    error::{Error, ErrorCode, Limit},
    output::{self, Format},
};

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

/// Sets the status of a response that must not be cached, and says when to retry.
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

pub fn error_response(error: Error) -> Response {
    error_in(Format::Xml, error)
}

pub fn error_in(format: Format, error: Error) -> Response {
    error.log();
    let body = output::error(format, error.code.as_str(), &error.message);
    let content_type = if format == Format::Json { "application/json" } else { "text/xml; charset=utf-8" };
    uncached(([(header::CONTENT_TYPE, content_type)], body).into_response(), status_of(&error))
}

/// The format that a client expects at a path.
pub fn format_at(path: &str) -> Format {
    if path.starts_with("/json/") { Format::Json } else { Format::Xml }
}

pub fn no_such_route() -> Error {
    Error::new(ErrorCode::NotFound, "there is no such route")
}

pub async fn no_route() -> Response {
    error_response(no_such_route())
}
