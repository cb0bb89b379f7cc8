//! `/graphql` over HTTP: a size-limited JSON body, or a query in the URL.

use std::{sync::Arc, time::Instant};

use axum::{
    extract::{Request, State},
    http::{HeaderMap, HeaderValue, Method, StatusCode, header, request::Parts},
    response::{IntoResponse, Response},
};
use bytes::Bytes;
use serde::Serialize;
use serde_json::{Map, Value};
use xxhash_rust::xxh3::xxh3_128;

use super::{
    app::App,
    body,
    error::{status_of, uncached},
    headers, socket,
};
use crate::{
    admission::MemoryBudget,
    auth::Caller,
    error::{Error, ErrorCode, Limit, Result},
    graphql::{self, OperationKind, parse_json},
    gzip,
};

const MAX_BATCH: usize = 10;
const JSON: &str = "application/json";
/// A client that asks for this type gets a 400 for a request that could not run.
const GRAPHQL_JSON: &str = "application/graphql-response+json";

/// A response before content negotiation.
struct JsonResponse {
    status: StatusCode,
    json: Vec<u8>,
    has_errors: bool,
    /// If set, nothing may reject this response or cause a retry.
    has_mutated: bool,
}

pub async fn handle(State(app): State<Arc<App>>, request: Request) -> Response {
    let (request, content) = request.into_parts();
    let is_post = request.method == Method::POST;
    let accepts_graphql_json = accepts_graphql_json(&request.headers);
    let upgrade = headers::text(&request.headers, header::UPGRADE);
    if !is_post && upgrade.is_some_and(|protocol| protocol.eq_ignore_ascii_case("websocket")) {
        return socket::upgrade(app, request).await;
    } else if is_post && !is_json(&request.headers) {
        let error = Error::bad_request("send the request as `Content-Type: application/json`");
        return JsonResponse { status: StatusCode::UNSUPPORTED_MEDIA_TYPE, ..error.into() }
            .plain(accepts_graphql_json);
    }
    let handled = async {
        let authorization = headers::text(&request.headers, header::AUTHORIZATION);
        let caller = app.authenticator.caller(authorization, headers::origin(&request.headers)?)?;
        let is_member = caller.member.is_some();
        let memory = app.admission.memory(caller.class()).clone();
        let mut reservation = memory.reserve();
        let bytes = if is_post {
            body::read(&app, &request.headers, content, &mut reservation).await?
        } else {
            Vec::new()
        };
        let permit = app.admission.admit(caller.class())?;
        let deadline = permit.deadline;
        let work = async move {
            let _reservation = reservation;
            let json = if is_post { parse_json(&bytes) } else { parameters_of(&request) }?;
            run(&app, json, caller, &request, deadline).await.negotiated(&request, &memory, is_member)
        };
        permit.run(work).await?
    };
    handled.await.unwrap_or_else(|error| JsonResponse::from(error).plain(accepts_graphql_json))
}

fn is_json(request: &HeaderMap) -> bool {
    let media_type = headers::text(request, header::CONTENT_TYPE).and_then(|value| value.split(';').next());
    media_type.is_some_and(|name| name.trim().eq_ignore_ascii_case(JSON))
}

fn accepts_graphql_json(request: &HeaderMap) -> bool {
    let weight = |media_type| headers::weight_of(request, header::ACCEPT, media_type).unwrap_or(0.0);
    weight(GRAPHQL_JSON) > 0.0 && weight(GRAPHQL_JSON) >= weight(JSON)
}

fn parameters_of(request: &Parts) -> Result<Value> {
    let mut parameters = Map::new();
    for (name, value) in form_urlencoded::parse(request.uri.query().unwrap_or_default().as_bytes()) {
        let is_json = name == "variables" || name == "extensions";
        if is_json && value.is_empty() {
            continue;
        }
        parameters
            .insert(name.into_owned(), if is_json { parse_json(value.as_bytes())? } else { value.into() });
    }
    Ok(parameters.into())
}

async fn run(app: &App, json: Value, caller: Caller, request: &Parts, deadline: Instant) -> JsonResponse {
    match json {
        Value::Array(batch) if batch.len() > MAX_BATCH => {
            Error::limit(Limit::Batch, "the batch has more requests", MAX_BATCH).into()
        }
        Value::Array(batch) if !batch.is_empty() => {
            let mut responses = Vec::new();
            let caller = caller.for_batch(batch.len());
            for entry in batch {
                responses.push(run_one(app, entry, &caller, request, deadline).await);
            }
            let entries: Vec<_> = responses.iter().map(|outcome| &outcome.json[..]).collect();
            JsonResponse {
                status: StatusCode::OK,
                json: [b"[", &entries.join(&b',')[..], b"]"].concat(),
                has_errors: responses.iter().any(|outcome| outcome.has_errors),
                has_mutated: responses.iter().any(|outcome| outcome.has_mutated),
            }
        }
        single => run_one(app, single, &caller, request, deadline).await,
    }
}

async fn run_one(
    app: &App,
    json: Value,
    caller: &Caller,
    request: &Parts,
    deadline: Instant,
) -> JsonResponse {
    let prepared = match graphql::Request::from_json(json) {
        Ok(parsed) => app.api.preparer.prepare(&parsed),
        // Clients read the body only after a 200.
        Err(error) if error.code == ErrorCode::PersistedQueryNotSupported => {
            return JsonResponse { status: StatusCode::OK, ..error.into() };
        }
        Err(error) => return error.into(),
    };
    let has_mutated = prepared.as_ref().is_ok_and(|operation| operation.kind == OperationKind::Mutation);
    if has_mutated && request.method != Method::POST {
        let error = Error::bad_request("a mutation must be sent with POST");
        return JsonResponse { status: StatusCode::METHOD_NOT_ALLOWED, ..error.into() };
    }
    let response = match prepared {
        Ok(operation) => app.api.execute(&operation, caller, deadline).await,
        Err(error) => error,
    };
    let status = if !has_mutated
        && (response.has_error(ErrorCode::Busy) || response.has_error(ErrorCode::Unavailable))
    {
        StatusCode::SERVICE_UNAVAILABLE
    } else if response.data.is_none() && accepts_graphql_json(&request.headers) {
        StatusCode::BAD_REQUEST
    } else {
        StatusCode::OK
    };
    JsonResponse { status, json: to_json(&response), has_errors: !response.errors.is_empty(), has_mutated }
}

fn to_json(value: &impl Serialize) -> Vec<u8> {
    // Every key is a string, so this cannot fail.
    serde_json::to_vec(value).unwrap_or_default()
}

impl From<Error> for JsonResponse {
    fn from(error: Error) -> Self {
        let status = status_of(&error);
        Self { status, json: to_json(&graphql::Response::from(error)), has_errors: true, has_mutated: false }
    }
}

impl JsonResponse {
    fn plain(self, accepts_graphql_json: bool) -> Response {
        respond(self.status, self.json.into(), accepts_graphql_json)
    }

    /// With an `ETag` if it is a visitor's, and compressed if the client accepts that.
    fn negotiated(self, request: &Parts, memory: &Arc<MemoryBudget>, is_member: bool) -> Result<Response> {
        let Parts { method, headers: request_headers, .. } = request;
        let may_be_cached = method != Method::POST
            && (is_member || !request_headers.contains_key(header::AUTHORIZATION))
            && !self.has_errors;
        let etag = may_be_cached.then(|| format!("W/\"{:032x}\"", xxh3_128(&self.json)));
        let is_known =
            etag.as_ref().is_some_and(|etag| headers::matches_etag(request_headers, etag.as_bytes()));
        let is_compressed =
            !is_known && self.json.len() >= gzip::MIN_BYTES && headers::accepts_gzip(request_headers);
        let body = match (is_known, is_compressed) {
            (true, _) => Bytes::new(),
            (_, true) => gzip::compress(&self.json),
            _ => self.json.into_boxed_slice().into(),
        };
        let body = if self.has_mutated { body } else { memory.track(body)? };
        let status = if is_known { StatusCode::NOT_MODIFIED } else { self.status };
        let mut response = respond(status, body, accepts_graphql_json(request_headers));
        let all = response.headers_mut();
        if is_compressed {
            all.insert(header::CONTENT_ENCODING, HeaderValue::from_static("gzip"));
        }
        if let Some(Ok(etag)) = etag.map(HeaderValue::try_from) {
            all.insert(header::ETAG, etag);
            all.insert(
                header::CACHE_CONTROL,
                HeaderValue::from_static(if is_member { "private, no-cache" } else { "no-cache" }),
            );
        } else if is_member {
            all.insert(header::CACHE_CONTROL, HeaderValue::from_static("private, no-store"));
        }
        Ok(response)
    }
}

fn respond(status: StatusCode, body: Bytes, accepts_graphql_json: bool) -> Response {
    let media_type = if accepts_graphql_json { GRAPHQL_JSON } else { JSON };
    let content_type = [(header::CONTENT_TYPE, format!("{media_type}; charset=utf-8"))];
    let vary = [(header::VARY, "accept, accept-encoding, authorization, x-forwarded-proto")];
    let allow = (status == StatusCode::METHOD_NOT_ALLOWED).then_some([(header::ALLOW, "POST")]);
    uncached((content_type, vary, allow, body).into_response(), status)
}
