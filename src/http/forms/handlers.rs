//! `/forms/{name}`, and the spreadsheets of its submissions.

use std::{
    net::SocketAddr,
    sync::{Arc, OnceLock},
};

use axum::{
    Extension,
    extract::{Path, Request, State},
    http::{HeaderMap, HeaderName, Method, header},
    response::Response,
};

use super::{
    post_body,
    responses::{download, error_page, respond},
};
use crate::{
    admission::RequestClass,
    error::{Error, ErrorCode, Result},
    forms::{
        self, FormLanguage, FormResponse, Post, ResponseBody, SpreadsheetFormat, SubmissionFilter, params,
    },
    gateway::checked_query,
    http::{
        app::App,
        connection::Client,
        error::{error_response, no_route},
        headers,
    },
    secret,
};

/// A program sends its session in this header, and not as a cookie.
const SESSION: HeaderName = HeaderName::from_static("form-session");
/// More are not read from `Accept-Language`.
const MAX_LANGUAGES: usize = 32;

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
    let query = checked_query(request.uri().query().unwrap_or_default()).unwrap_or_default();
    let page_query = (!wants_json(request.headers())).then(|| Post::parse(query.as_bytes()));
    let result = run_form(app.clone(), client.address, request, name.clone(), nonce.clone()).await;
    let memory = app.admission.memory(RequestClass::Forms);
    result
        .and_then(|response| respond(response, &nonce, |body| memory.track(body)))
        .unwrap_or_else(|error| error_page(&app, &name, page_query.as_ref(), &error, &nonce))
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
    let wants_json = wants_json(&parts.headers);
    let is_link = query.has(params::CONFIRM) || query.has(params::CONTINUE);
    let is_live = is_post && query.has(params::LIVE) && !is_link;
    // A page view generates no PDF, so it counts against the rate limit only if it writes.
    if is_live {
        app.rate_limiter.admit_live_update(peer, &parts.headers)?;
    } else if is_post || !query.is_page_view() {
        counted.get_or_init(|| app.rate_limiter.admit(peer, &parts.headers)).clone()?;
    }
    let mut post = None;
    let mut reservation = app.admission.memory(RequestClass::Forms).reserve();
    if is_post {
        // A request for JSON has no cookie that another site could misuse or replace.
        if !wants_json {
            check_same_origin(&parts.headers)?;
        }
        // No body is read for a form that does not exist.
        if !app.forms.catalog.is_known(&name).await? {
            let forms = app.forms.clone();
            let name = name.clone();
            app.admission
                .admit(RequestClass::Forms)?
                .run(async move { forms.catalog.check_exists(&name).await })
                .await??;
        }
        let read = if is_link {
            Post::default()
        } else {
            post_body::read(&app, &parts.headers, body, is_live, &mut reservation).await?
        };
        post = Some(Post { is_partial: wants_json, ..read });
    }
    let permit = app.admission.admit(RequestClass::Forms)?;
    let work = async move {
        let _reservation = reservation;
        let admit = || counted.get_or_init(|| app.rate_limiter.admit(peer, &parts.headers)).clone();
        let session = headers::text(&parts.headers, SESSION).unwrap_or_default();
        let cookies = if wants_json { session.into() } else { cookies(&parts.headers) };
        let origin = headers::origin(&parts.headers)?;
        let request = forms::FormRequest {
            max_post_bytes: app.settings.max_body_bytes,
            name: &name,
            nonce: &nonce,
            admit: &admit,
            query,
            cookies,
            origin,
            accepted_languages: accepted_languages(&parts.headers),
            is_post,
            wants_json,
        };
        let response = app.forms.runtime.handle(&request, post.as_ref()).await?;
        Ok(if wants_json { with_session_in_body(response, session) } else { response })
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
            .require_role()?;
        let permit = app.admission.admit(RequestClass::Admin)?;
        let forms = app.forms.clone();
        let file = permit
            .run(async move {
                forms.reports.spreadsheet(&name, format, &SubmissionFilter::default(), false).await
            })
            .await??;
        download(file, |body| app.admission.memory(RequestClass::Admin).track(body))
    };
    export.await.unwrap_or_else(error_response)
}

fn wants_json(request: &HeaderMap) -> bool {
    let weight = |media_type| headers::weight_of(request, header::ACCEPT, media_type).unwrap_or(0.0);
    weight("application/json") > weight("text/html")
}

fn with_session_in_body(mut response: FormResponse, sent: &str) -> FormResponse {
    let cookie = response.cookie.take();
    let session = cookie.as_deref().and_then(|cookie| cookie.split(';').next()).unwrap_or(sent);
    if let ResponseBody::Json(serde_json::Value::Object(keys), _) = &mut response.body {
        keys.insert("session".into(), session.into());
    }
    response
}

/// The best first.
fn accepted_languages(request: &HeaderMap) -> Vec<FormLanguage> {
    let all = headers::weighted(request, header::ACCEPT_LANGUAGE).take(MAX_LANGUAGES);
    let mut all: Vec<_> = all.filter(|(_, weight)| *weight > 0.0).collect();
    all.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    all.into_iter().filter_map(|(tag, _)| FormLanguage::of_locale(tag)).collect()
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
