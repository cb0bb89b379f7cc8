//! Errors as HTTP responses.

use axum::{
    http::{HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};

use crate::{
    error::{Error, ErrorCode, Limit},
    xml,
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
    error.log();
    let body = xml::error(error.code.as_str(), &error.message);
    let response = ([(header::CONTENT_TYPE, "text/xml; charset=utf-8")], body).into_response();
    uncached(response, status_of(&error))
}

pub async fn no_route() -> Response {
    error_response(Error::new(ErrorCode::NotFound, "there is no such route"))
}
