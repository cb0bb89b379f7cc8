//! `/forms/{name}`, and the spreadsheets of its submissions.

use std::{
    net::SocketAddr,
    sync::{Arc, OnceLock},
};

use axum::{
    Extension,
    extract::{Path, Request, State},
    http::{HeaderMap, HeaderName, HeaderValue, Method, StatusCode, header},
    response::{Html, IntoResponse, Response},
};
use bytes::Bytes;
use percent_encoding::{CONTROLS, NON_ALPHANUMERIC, utf8_percent_encode};

use super::post_body;
use crate::{
    admission::RequestClass,
    error::{Error, ErrorCode, Limit, Result},
    forms::{self, File, FormResponse, Message, Post, ResponseBody, SpreadsheetFormat},
    gateway::checked_query,
    http::{
        app::App,
        connection::Client,
        error::{error_response, no_route, status_of, uncached},
        headers, rate_limiter,
    },
    secret,
};

pub async fn handle(
    State(app): State<Arc<App>>,
    Extension(client): Extension<Client>,
    request: Request,
) -> Response {
    let name = request.uri().path().trim_start_matches("/forms/").to_owned();
    let nonce = match secret::random_hex() {
        Ok(nonce) => nonce,
        Err(error) => return error_response(error),
    };
    let result = run_form(app.clone(), client.address, request, name.clone(), nonce.clone()).await;
    let memory = app.admission.memory(RequestClass::Forms);
    result
        .and_then(|response| respond(response, StatusCode::OK, &nonce, |body| memory.track(body)))
        .unwrap_or_else(|error| error_page(&app, &name, &error, &nonce))
}

async fn run_form(
    app: Arc<App>,
    peer: SocketAddr,
    request: Request,
    name: String,
    nonce: String,
) -> Result<FormResponse> {
    let (parts, body) = request.into_parts();
    let query = checked_query(parts.uri.query().unwrap_or_default())?;
    let is_post = parts.method == Method::POST;
    let query = Post::parse(query.as_bytes());
    let counted = OnceLock::new();
    // A page view generates no PDF, so it counts against the rate limit only if it writes.
    if is_post || !query.is_page_view() {
        counted.get_or_init(|| app.rate_limiter.admit(peer, &parts.headers)).clone()?;
    }
    let mut post = None;
    let mut reservation = app.admission.memory(RequestClass::Forms).reserve();
    if is_post {
        check_same_origin(&parts.headers)?;
        // No body is read for a form that does not exist.
        if !app.forms.catalog.is_known(&name).await? {
            let forms = app.forms.clone();
            let name = name.clone();
            app.admission
                .admit(RequestClass::Forms)?
                .run(async move { forms.catalog.check_exists(&name).await })
                .await??;
        }
        post = Some(post_body::read(&app, &parts.headers, body, &mut reservation).await?);
    }
    let permit = app.admission.admit(RequestClass::Forms)?;
    let work = async move {
        let _reservation = reservation;
        let admit = || counted.get_or_init(|| app.rate_limiter.admit(peer, &parts.headers)).clone();
        let cookies = cookies(&parts.headers);
        let origin = headers::origin(&parts.headers)?;
        let request = forms::FormRequest {
            max_post_bytes: app.settings.max_body_bytes,
            name: &name,
            nonce: &nonce,
            admit: &admit,
            query,
            cookies,
            origin,
        };
        match &post {
            Some(post) => app.forms.runtime.submit(&request, post).await,
            None => app.forms.runtime.open(&request).await,
        }
    };
    permit.run(work).await?
}

pub async fn spreadsheet(
    State(app): State<Arc<App>>,
    Path((name, file)): Path<(String, String)>,
    request: HeaderMap,
) -> Response {
    let format = match file.as_str() {
        "submissions.csv" => SpreadsheetFormat::Csv,
        "submissions.xlsx" => SpreadsheetFormat::Xlsx,
        _ => return no_route().await,
    };
    let export = async {
        app.authenticator
            .caller(headers::text(&request, header::AUTHORIZATION), headers::origin(&request)?)?
            .require_admin()?;
        let permit = app.admission.admit(RequestClass::Admin)?;
        let forms = app.forms.clone();
        let file = permit.run(async move { forms.reports.spreadsheet(&name, format).await }).await??;
        download(file, |body| app.admission.memory(RequestClass::Admin).track(body))
    };
    export.await.unwrap_or_else(error_response)
}

/// Other cookies of the host may contain any bytes.
fn cookies(request: &HeaderMap) -> String {
    let lines = request.get_all(header::COOKIE).iter().map(|line| String::from_utf8_lossy(line.as_bytes()));
    lines.collect::<Vec<_>>().join("; ")
}

/// The CSRF token already rejects a cross-site post. This also stops it from replacing the cookie.
fn check_same_origin(request: &HeaderMap) -> Result<()> {
    match headers::text(request, HeaderName::from_static("sec-fetch-site")) {
        Some("cross-site" | "same-site") => {
            Err(Error::new(ErrorCode::Forbidden, "the post comes from another origin"))
        }
        _ => Ok(()),
    }
}

fn error_page(app: &App, name: &str, error: &Error, nonce: &str) -> Response {
    error.log();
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
    let mut response =
        respond(app.forms.runtime.error_page(name, message, &error.message), status, nonce, Ok)
            .unwrap_or_else(error_response);
    if status == StatusCode::TOO_MANY_REQUESTS {
        response.headers_mut().insert(header::RETRY_AFTER, rate_limiter::WINDOW.as_secs().into());
    }
    response
}

/// `track` counts the body against the memory limit while it is sent, or rejects it.
fn respond(
    FormResponse { body, cookie, embed_origins }: FormResponse,
    status: StatusCode,
    nonce: &str,
    track: impl Fn(Bytes) -> Result<Bytes>,
) -> Result<Response> {
    let (mut response, status) = match body {
        ResponseBody::Html(html) => (Html(track(html.into_string().into())?).into_response(), status),
        ResponseBody::Rejected(html) => {
            (Html(track(html.into_string().into())?).into_response(), StatusCode::UNPROCESSABLE_ENTITY)
        }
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
         font-src data: https:; base-uri 'none'; frame-ancestors {ancestors}"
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

fn download(file: File, track: impl Fn(Bytes) -> Result<Bytes>) -> Result<Response> {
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
