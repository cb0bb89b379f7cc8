//! `/forms/{name}`, and the spreadsheets of its submissions.

mod intake;
mod throttle;

use std::{
    net::SocketAddr,
    sync::{Arc, OnceLock},
};

use axum::{
    extract::{ConnectInfo, Path, Request, State},
    http::{HeaderMap, HeaderName, HeaderValue, Method, StatusCode, header, request::Parts},
    response::{Html, IntoResponse, Response},
};
pub use intake::Room;
use percent_encoding::{CONTROLS, NON_ALPHANUMERIC, utf8_percent_encode};
pub use throttle::Throttle;

use super::{
    App, headers,
    menus::{no_route, refuse},
};
use crate::{
    failure::{Code, Failure, Result},
    forms::{self, Body, File, Message, Post, Reply, SheetFormat},
    gateway::checked_query,
    secret,
};

pub async fn visit(
    State(app): State<Arc<App>>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    request: Request,
) -> Response {
    let (parts, body) = request.into_parts();
    let name = parts.uri.path().trim_start_matches("/forms/");
    let nonce = match secret::random_hex() {
        Ok(nonce) => nonce,
        Err(failure) => return refuse(failure),
    };
    let admission = OnceLock::new();
    let admit = || admission.get_or_init(|| app.throttle.admit(peer, &parts.headers)).clone();
    let answer = async {
        let request = parse(name, &nonce, &parts, &admit)?;
        let is_post = parts.method == Method::POST;
        // A plain look at a page makes no PDF, and is counted only if it comes to write.
        if is_post || request.query.values.iter().any(|(key, _)| key != "_page") {
            admit()?;
        }
        if !is_post {
            let _place = app.gateway.admit()?;
            return app.forms.open(&request, &app.gateway.reader).await;
        }
        check_same_origin(&parts.headers)?;
        let (post, _room) = intake::read(&app, &parts.headers, body).await?;
        let _place = app.gateway.admit()?;
        app.forms.submit(&request, &post, &app.gateway.reader).await
    };
    match answer.await {
        Ok(reply) => respond(reply, StatusCode::OK, &nonce),
        Err(failure) => apologise(&app, name, &failure, &nonce),
    }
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
        app.forms.spreadsheet(&name, format).await
    };
    export.await.map_or_else(refuse, |file| headers::uncached(download(file), StatusCode::OK))
}

fn parse<'a>(
    name: &'a str,
    nonce: &'a str,
    parts: &'a Parts,
    admit: &'a (dyn Fn() -> Result<()> + Sync),
) -> Result<forms::Request<'a>> {
    let query = checked_query(parts.uri.query().unwrap_or_default())?;
    // Another cookie of the host may hold any bytes.
    let cookies =
        parts.headers.get_all(header::COOKIE).iter().map(|line| String::from_utf8_lossy(line.as_bytes()));
    let cookies = cookies.collect::<Vec<_>>().join("; ");
    Ok(forms::Request {
        name,
        nonce,
        admit,
        cookies,
        query: Post::parse(query.as_bytes()),
        origin: headers::origin(&parts.headers)?,
    })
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
    let mut response = respond(app.forms.apologise(name, message, &failure.message), status, nonce);
    if status == StatusCode::TOO_MANY_REQUESTS {
        response.headers_mut().insert(header::RETRY_AFTER, throttle::WINDOW.as_secs().into());
    }
    response
}

fn respond(Reply { body, cookie, embed_origins }: Reply, status: StatusCode, nonce: &str) -> Response {
    let (mut response, status) = match body {
        Body::Page(html) => (Html(html).into_response(), status),
        Body::Refusal(html) => (Html(html).into_response(), StatusCode::UNPROCESSABLE_ENTITY),
        Body::Download(file) => return headers::uncached(download(file), status),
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
    headers::uncached(response, status)
}

fn download(file: File) -> Response {
    let plain = deunicode::deunicode(&file.name)
        .replace(|c: char| !c.is_ascii_alphanumeric() && !" .-".contains(c), "_");
    let exact = utf8_percent_encode(&file.name, NON_ALPHANUMERIC);
    let disposition = format!("attachment; filename=\"{plain}\"; filename*=UTF-8''{exact}");
    let all = [
        (header::CONTENT_TYPE, file.media_type()),
        (header::CONTENT_DISPOSITION, &disposition),
        (header::CONTENT_SECURITY_POLICY, "sandbox"),
    ];
    (all, file.content).into_response()
}
