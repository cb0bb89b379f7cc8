//! The runtime's answers and errors as HTTP responses.

use axum::{
    http::{HeaderValue, StatusCode, header},
    response::{Html, IntoResponse, Response},
};
use bytes::Bytes;
use percent_encoding::{CONTROLS, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::{
    error::{Error, ErrorCode, Limit, Result},
    forms::{File, FormResponse, Message, PageStatus, Post, ResponseBody},
    http::{
        app::App,
        error::{error_in, error_response, status_of, uncached},
        rate_limiter,
    },
    output::Format,
};

/// `query` is `None` for a program, which gets JSON.
pub fn error_page(app: &App, name: &str, query: Option<&Post>, error: &Error, nonce: &str) -> Response {
    let (message, status) = match (error.code, status_of(error)) {
        _ if error.limit == Some(Limit::FormRate) => (Message::TryLater, StatusCode::TOO_MANY_REQUESTS),
        (ErrorCode::NotFound, status) => (Message::NotFound, status),
        (ErrorCode::LimitExceeded, StatusCode::REQUEST_TIMEOUT) => {
            (Message::TryLater, StatusCode::REQUEST_TIMEOUT)
        }
        (ErrorCode::LimitExceeded, status) => (Message::TooLarge, status),
        (_, status) if status.is_server_error() => (Message::TryLater, status),
        (_, status) => (Message::Refused, status),
    };
    let mut response = match query {
        Some(query) => {
            error.log();
            respond(app.forms.runtime.error_page(name, query, message, &error.message), nonce, Ok)
                .unwrap_or_else(error_response)
        }
        None => error_in(Format::Json, error.clone()),
    };
    response = uncached(response, status);
    if status == StatusCode::TOO_MANY_REQUESTS {
        response.headers_mut().insert(header::RETRY_AFTER, rate_limiter::WINDOW.as_secs().into());
    }
    response
}

/// `track` counts the body against the memory limit while it is sent, or rejects it.
pub fn respond(
    FormResponse { body, cookie, embed_origins }: FormResponse,
    nonce: &str,
    track: impl Fn(Bytes) -> Result<Bytes>,
) -> Result<Response> {
    let (mut response, status) = match body {
        ResponseBody::Html(html, status) => {
            (Html(track(html.into_string().into())?).into_response(), status_code(status))
        }
        ResponseBody::Json(json, status) => {
            let body = track(json.to_string().into())?;
            (([(header::CONTENT_TYPE, "application/json")], body).into_response(), status_code(status))
        }
        ResponseBody::NoUpdate => (().into_response(), StatusCode::NO_CONTENT),
        ResponseBody::Download(file) => return download(file, track),
        ResponseBody::Redirect(url) => {
            let url = utf8_percent_encode(url.trim(), &const { CONTROLS.add(b' ') }).to_string();
            ([(header::LOCATION, url)].into_response(), StatusCode::SEE_OTHER)
        }
    };
    // An author's HTML may style itself and show images, but only the page's own script runs.
    let ancestors = if embed_origins.is_empty() { "'none'".into() } else { embed_origins.join(" ") };
    let policy = format!(
        "default-src 'none'; script-src 'nonce-{nonce}'; style-src 'unsafe-inline' https:; img-src 'self' data: https:; \
         font-src data: https:; connect-src 'self'; base-uri 'none'; frame-ancestors {ancestors}"
    );
    let referrer = Some("strict-origin".into());
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, Some(policy)),
        (header::REFERRER_POLICY, referrer),
        (header::SET_COOKIE, cookie),
    ] {
        response
            .headers_mut()
            .extend(value.and_then(|value| HeaderValue::try_from(value).ok()).map(|value| (name, value)));
    }
    Ok(uncached(response, status))
}

pub fn download(file: File, track: impl Fn(Bytes) -> Result<Bytes>) -> Result<Response> {
    let plain = deunicode::deunicode(&file.name)
        .replace(|c: char| !c.is_ascii_alphanumeric() && !" .-".contains(c), "_");
    let exact = utf8_percent_encode(&file.name, NON_ALPHANUMERIC);
    let disposition = format!("attachment; filename=\"{plain}\"; filename*=UTF-8''{exact}");
    let all = [
        (header::CONTENT_TYPE, file.media_type()),
        (header::CONTENT_DISPOSITION, &disposition),
        (header::CONTENT_SECURITY_POLICY, "sandbox"),
    ];
    Ok(uncached((all, track(file.content.into())?).into_response(), StatusCode::OK))
}

fn status_code(status: PageStatus) -> StatusCode {
    match status {
        PageStatus::Ok => StatusCode::OK,
        PageStatus::Rejected => StatusCode::UNPROCESSABLE_ENTITY,
        PageStatus::Closed => StatusCode::FORBIDDEN,
        PageStatus::LinkExpired => StatusCode::GONE,
    }
}
