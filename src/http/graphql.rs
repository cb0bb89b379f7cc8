//! `/graphql` over HTTP: a capped JSON body, or a query in the URL.

use std::sync::Arc;

use async_graphql::{BatchResponse, Variables, parser::types::OperationType};
use async_graphql_axum::GraphQLResponse;
use axum::{
    extract::{Request, State},
    http::{HeaderMap, HeaderValue, StatusCode, header},
    response::{IntoResponse, Response},
};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::{App, headers, socket};
use crate::{
    failure::{Code, Failure, Result},
    graphql::{Api, Caller, MAX_BATCH, code_of, failed},
};

const JSON: &str = "application/json";
/// A client that asks for this type gets a 400 for a request that could not run.
const GRAPHQL_JSON: &str = "application/graphql-response+json";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Parameters {
    query: String,
    operation_name: Option<String>,
    variables: Option<Map<String, Value>>,
    #[expect(dead_code, reason = "only its type is checked")]
    extensions: Option<Map<String, Value>>,
}

/// A request that is not GraphQL, or not by this method.
struct Rejection(StatusCode, Failure);

impl From<Failure> for Rejection {
    fn from(failure: Failure) -> Self {
        Self(headers::status_of(&failure), failure)
    }
}

pub async fn get(State(app): State<Arc<App>>, request: Request) -> Response {
    let request = request.into_parts().0;
    if request.headers.contains_key(header::UPGRADE) {
        return socket::upgrade(app, request).await;
    }
    let run = async {
        let mut parameters = Map::new();
        for (name, value) in form_urlencoded::parse(request.uri.query().unwrap_or_default().as_bytes()) {
            let is_json = name == "variables" || name == "extensions";
            parameters
                .insert(name.into_owned(), if is_json { json(value.as_bytes())? } else { value.into() });
        }
        let (response, status) =
            run_one(&app, parameters.into(), &caller(&app, &request.headers)?, false).await?;
        Ok((response.into(), status))
    };
    respond(run.await, &request.headers)
}

pub async fn post(State(app): State<Arc<App>>, request: Request) -> Response {
    let (request, body) = request.into_parts();
    let run = async {
        let media_type =
            headers::text(&request.headers, header::CONTENT_TYPE).and_then(|value| value.split(';').next());
        if !media_type.is_some_and(|name| name.trim().eq_ignore_ascii_case(JSON)) {
            let failure = Failure::bad_request("send the request as `Content-Type: application/json`");
            return Err(Rejection(StatusCode::UNSUPPORTED_MEDIA_TYPE, failure));
        }
        let (caller, bytes) =
            (caller(&app, &request.headers)?, headers::read_body(&app, &request.headers, body).await?);
        match json(&bytes)? {
            Value::Array(batch) if batch.len() > MAX_BATCH => {
                Err(Failure::limit("batch", "the batch has more requests", MAX_BATCH).into())
            }
            Value::Array(batch) if !batch.is_empty() => {
                let (mut responses, caller) = (Vec::new(), caller.for_batch(batch.len()));
                for entry in batch {
                    let ran = run_one(&app, entry, &caller, true).await;
                    responses.push(
                        ran.map_or_else(|Rejection(_, failure)| *failed(failure), |(response, _)| response),
                    );
                }
                Ok((BatchResponse::Batch(responses), None))
            }
            single => {
                run_one(&app, single, &caller, true).await.map(|(response, status)| (response.into(), status))
            }
        }
    };
    respond(run.await, &request.headers)
}

fn json(bytes: &[u8]) -> Result<Value> {
    serde_json::from_slice(bytes).map_err(|cause| Failure::bad_request(format!("this is not JSON: {cause}")))
}

fn caller(app: &App, all: &HeaderMap) -> Result<Caller> {
    Ok(app.tokens.caller(headers::text(all, header::AUTHORIZATION), headers::origin(all)?))
}

/// The status is `None` for an operation that has run.
async fn run_one(
    app: &App,
    parameters: Value,
    caller: &Caller,
    may_mutate: bool,
) -> std::result::Result<(async_graphql::Response, Option<StatusCode>), Rejection> {
    let form =
        "send {\"query\": text, \"variables\": object, \"operationName\": text}, the last two if needed";
    let parameters =
        Some(parameters).filter(Value::is_object).and_then(|object| Parameters::deserialize(object).ok());
    let Parameters { query, operation_name, variables, .. } =
        parameters.ok_or_else(|| Failure::bad_request(form))?;
    let mut request = async_graphql::Request::new(query)
        .variables(Variables::from_json(variables.unwrap_or_default().into()));
    request.operation_name = operation_name.filter(|name| !name.is_empty());
    let checked = match Api::check(request) {
        Ok(checked) => checked,
        Err(refusal) => return Ok((*refusal, Some(StatusCode::BAD_REQUEST))),
    };
    let is_mutation = checked.kind == Some(OperationType::Mutation);
    if is_mutation && !may_mutate {
        return Err(Rejection(
            StatusCode::METHOD_NOT_ALLOWED,
            Failure::bad_request("a mutation must be sent with POST"),
        ));
    }
    let response = app.api.execute(&checked, caller).await;
    let has_run = response.errors.is_empty() || response.errors.iter().any(|error| !error.path.is_empty());
    let is_temporary = |code| code == Code::Busy.as_str() || code == Code::Unavailable.as_str();
    // A 503 invites a retry, which a mutation that has partly run must not get.
    let is_outage = response.errors.iter().filter_map(code_of).any(is_temporary) && !(is_mutation && has_run);
    let status = if is_outage {
        Some(StatusCode::SERVICE_UNAVAILABLE)
    } else {
        (!has_run).then_some(StatusCode::BAD_REQUEST)
    };
    Ok((response, status))
}

fn respond(
    outcome: std::result::Result<(BatchResponse, Option<StatusCode>), Rejection>,
    request: &HeaderMap,
) -> Response {
    let weight = |media_type| headers::weight_of(request, header::ACCEPT, media_type).unwrap_or(0.0);
    let is_strict = weight(GRAPHQL_JSON) > 0.0 && weight(GRAPHQL_JSON) >= weight(JSON);
    let (body, status, has_run) = match outcome {
        Ok((body, None)) => (body, StatusCode::OK, true),
        Ok((body, Some(StatusCode::BAD_REQUEST))) if !is_strict => (body, StatusCode::OK, false),
        Ok((body, Some(status))) => (body, status, false),
        Err(Rejection(status, failure)) => ((*failed(failure)).into(), status, false),
    };
    let response = match body {
        // The specification wants no `data` at all then, and the library always writes one.
        BatchResponse::Single(refusal) if !has_run => {
            serde_json::json!({ "errors": refusal.errors }).to_string().into_response()
        }
        body => GraphQLResponse(body).into_response(),
    };
    let mut response = headers::uncached(response, status);
    let media_type = if is_strict {
        "application/graphql-response+json; charset=utf-8"
    } else {
        "application/json; charset=utf-8"
    };
    response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(media_type));
    if status == StatusCode::METHOD_NOT_ALLOWED {
        response.headers_mut().insert(header::ALLOW, HeaderValue::from_static("POST"));
    }
    response
}
