//! `/forms/{name}`, and the spreadsheets of its submissions.

mod intake;
mod throttle;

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
pub use throttle::Throttle;

use super::{
    App,
    connection::Client,
    headers,
    menus::{no_route, refuse},
};
use crate::{
    admission::Class,
    failure::{Code, Failure, Result},
    forms::{self, Body, File, Message, Post, Reply, SheetFormat},
    gateway::checked_query,
    secret,
};

pub async fn visit(
    State(app): State<Arc<App>>,
    Extension(client): Extension<Client>,
    request: Request,
) -> Response {
    let name = request.uri().path().trim_start_matches("/forms/").to_owned();
    let nonce = match secret::random_hex() {
        Ok(nonce) => nonce,
        Err(failure) => return refuse(failure),
    };
    let answer = answer(app.clone(), client.address, request, name.clone(), nonce.clone()).await;
    let memory = app.admission.memory(Class::Forms);
    answer
        .and_then(|reply| respond(reply, StatusCode::OK, &nonce, |body| memory.hold(body)))
        .unwrap_or_else(|failure| apologise(&app, &name, &failure, &nonce))
}

async fn answer(
    app: Arc<App>,
    peer: SocketAddr,
    request: Request,
    name: String,
    nonce: String,
) -> Result<Reply> {
    let (parts, body) = request.into_parts();
    let (query, is_post) =
        (checked_query(parts.uri.query().unwrap_or_default())?, parts.method == Method::POST);
    let (query, counted) = (Post::parse(query.as_bytes()), OnceLock::new());
    // A plain look at a page makes no PDF, and is counted only if it comes to write.
    if is_post || query.values.iter().any(|(key, _)| !["_page", "_seen"].contains(&key.as_str())) {
        counted.get_or_init(|| app.throttle.admit(peer, &parts.headers)).clone()?;
    }
    let (mut post, mut reservation) = (None, app.admission.memory(Class::Forms).reserve());
    if is_post {
        check_same_origin(&parts.headers)?;
        // No body is read for a form that does not exist.
        if !app.forms.is_known(&name).await? {
            let (forms, name) = (app.forms.clone(), name.clone());
            app.admission.admit(Class::Forms)?.run(async move { forms.check_exists(&name).await }).await??;
        }
        post = Some(intake::read(&app, &parts.headers, body, &mut reservation).await?);
    }
    let place = app.admission.admit(Class::Forms)?;
    let work = async move {
        let _reservation = reservation;
        let admit = || counted.get_or_init(|| app.throttle.admit(peer, &parts.headers)).clone();
        let (cookies, origin) = (cookies(&parts.headers), headers::origin(&parts.headers)?);
        let request = forms::Request {
            max_post_bytes: app.settings.max_body_bytes,
            name: &name,
            nonce: &nonce,
            admit: &admit,
            query,
            cookies,
            origin,
        };
        match &post {
            Some(post) => app.forms.submit(&request, post, &app.gateway.reader).await,
            None => app.forms.open(&request, &app.gateway.reader).await,
        }
    };
    place.run(work).await?
}

pub async fn spreadsheet(
    State(app): State<Arc<App>>,
    Path((name, file)): Path<(String, String)>,
    request: HeaderMap,
) -> Response {
    let format = match file.as_str() {
        "submissions.csv" => SheetFormat::Csv,
        "submissions.xlsx" => SheetFormat::Xlsx,
        _ => return no_route().await,
    };
    let export = async {
        app.tokens
            .caller(headers::text(&request, header::AUTHORIZATION), headers::origin(&request)?)
            .require_admin()?;
        let (place, forms) = (app.admission.admit(Class::Admin)?, app.forms.clone());
        let file = place.run(async move { forms.spreadsheet(&name, format).await }).await??;
        download(file, |body| app.admission.memory(Class::Admin).hold(body))
    };
    export.await.unwrap_or_else(refuse)
}

/// Another cookie of the host may hold any bytes.
fn cookies(request: &HeaderMap) -> String {
    let lines = request.get_all(header::COOKIE).iter().map(|line| String::from_utf8_lossy(line.as_bytes()));
    lines.collect::<Vec<_>>().join("; ")
}

/// The token stops another site's post from counting. This also stops it from replacing the cookie.
fn check_same_origin(request: &HeaderMap) -> Result<()> {
    match headers::text(request, HeaderName::from_static("sec-fetch-site")) {
        Some("cross-site" | "same-site") => {
            Err(Failure::new(Code::Forbidden, "the post comes from another origin"))
        }
        _ => Ok(()),
    }
}

fn apologise(app: &App, name: &str, failure: &Failure, nonce: &str) -> Response {
    failure.log();
    let (message, status) = match (failure.code, headers::status_of(failure)) {
        _ if failure.limit == Some(throttle::LIMIT) => (Message::TryLater, StatusCode::TOO_MANY_REQUESTS),
        (Code::NotFound, status) => (Message::NotFound, status),
        (Code::LimitExceeded, StatusCode::REQUEST_TIMEOUT) => {
            (Message::TryLater, StatusCode::REQUEST_TIMEOUT)
        }
        (Code::LimitExceeded, status) => (Message::TooLarge, status),
        (_, status) if status.is_server_error() => (Message::TryLater, status),
        (_, status) => (Message::Refused, status),
    };
    let mut response = respond(app.forms.apologise(name, message, &failure.message), status, nonce, Ok)
        .unwrap_or_else(refuse);
    if status == StatusCode::TOO_MANY_REQUESTS {
        response.headers_mut().insert(header::RETRY_AFTER, throttle::WINDOW.as_secs().into());
    }
    response
}

/// `hold` counts the body while it is sent, or refuses it.
fn respond(
    Reply { body, cookie, embed_origins }: Reply,
    status: StatusCode,
    nonce: &str,
    hold: impl Fn(Bytes) -> Result<Bytes>,
) -> Result<Response> {
    let (mut response, status) = match body {
        Body::Page(html) => (Html(hold(html.into())?).into_response(), status),
        Body::Refusal(html) => (Html(hold(html.into())?).into_response(), StatusCode::UNPROCESSABLE_ENTITY),
        Body::Download(file) => return download(file, hold),
        Body::Redirect(url) => {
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
    Ok(headers::uncached(response, status))
}

fn download(file: File, hold: impl Fn(Bytes) -> Result<Bytes>) -> Result<Response> {
    let plain = deunicode::deunicode(&file.name)
        .replace(|c: char| !c.is_ascii_alphanumeric() && !" .-".contains(c), "_");
    let exact = utf8_percent_encode(&file.name, NON_ALPHANUMERIC);
    let disposition = format!("attachment; filename=\"{plain}\"; filename*=UTF-8''{exact}");
    let all = [
        (header::CONTENT_TYPE, file.media_type()),
        (header::CONTENT_DISPOSITION, &disposition),
        (header::CONTENT_SECURITY_POLICY, "sandbox"),
    ];
    Ok(headers::uncached((all, hold(file.content.into())?).into_response(), StatusCode::OK))
}
