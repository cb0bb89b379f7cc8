//! Parses the text of a request, and runs its one operation or its batch.

use std::time::Instant;

use axum::http::StatusCode;
use serde_json::{Map, Value};

use super::response::{JsonResponse, to_json};
use crate::{
    auth::Caller,
    error::{Error, ErrorCode, Limit, Result},
    graphql::{self, OperationKind, QuerySources, parse_json},
    http::app::App,
};

const MAX_BATCH: usize = 10;

/// How a request was sent, as far as that changes its response.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Transport {
    pub is_post: bool,
    pub accepts_graphql_json: bool,
}

/// With its sources, if it can serve again.
type Executed = (JsonResponse<Vec<u8>>, Option<QuerySources>);

/// `text` is the body of a `POST`, or else the query string.
pub async fn execute(
    app: &App,
    text: &[u8],
    transport: Transport,
    caller: Caller,
    deadline: Instant,
) -> Executed {
    match if transport.is_post { parse_json(text) } else { parameters_of(text) } {
        Err(error) => (error.into(), None),
        Ok(Value::Array(batch)) if batch.len() > MAX_BATCH => {
            (Error::limit(Limit::Batch, "the batch has more requests", MAX_BATCH).into(), None)
        }
        Ok(Value::Array(batch)) if !batch.is_empty() => {
            let mut responses = Vec::new();
            let caller = caller.for_batch(batch.len());
            for entry in batch {
                responses.push(execute_one(app, entry, &caller, transport, deadline).await.0);
            }
            let entries: Vec<_> = responses.iter().map(|outcome| &outcome.json[..]).collect();
            let response = JsonResponse {
                status: StatusCode::OK,
                json: [b"[", &entries.join(&b',')[..], b"]"].concat(),
                has_errors: responses.iter().any(|outcome| outcome.has_errors),
                has_mutated: responses.iter().any(|outcome| outcome.has_mutated),
            };
            (response, None)
        }
        Ok(single) => execute_one(app, single, &caller, transport, deadline).await,
    }
}

fn parameters_of(query_string: &[u8]) -> Result<Value> {
    let mut parameters = Map::new();
    for (name, value) in form_urlencoded::parse(query_string) {
        let is_json = name == "variables" || name == "extensions";
        if is_json && value.is_empty() {
            continue;
        }
        parameters
            .insert(name.into_owned(), if is_json { parse_json(value.as_bytes())? } else { value.into() });
    }
    Ok(parameters.into())
}

async fn execute_one(
    app: &App,
    json: Value,
    caller: &Caller,
    transport: Transport,
    deadline: Instant,
) -> Executed {
    let prepared = match graphql::Request::from_json(json) {
        Ok(parsed) => app.api.preparer.prepare(&parsed),
        // Clients read the body only after a 200.
        Err(error) if error.code == ErrorCode::PersistedQueryNotSupported => {
            return (JsonResponse { status: StatusCode::OK, ..error.into() }, None);
        }
        Err(error) => return (error.into(), None),
    };
    let has_mutated = prepared.as_ref().is_ok_and(|operation| operation.kind == OperationKind::Mutation);
    if has_mutated && !transport.is_post {
        let error = Error::bad_request("a mutation must be sent with POST");
        return (JsonResponse { status: StatusCode::METHOD_NOT_ALLOWED, ..error.into() }, None);
    }
    let response = match prepared {
        Ok(operation) => app.api.execute(&operation, caller, deadline).await,
        Err(error) => error,
    };
    let status = if !has_mutated
        && (response.has_error(ErrorCode::Busy) || response.has_error(ErrorCode::Unavailable))
    {
        StatusCode::SERVICE_UNAVAILABLE
    } else if response.data.is_none() && transport.accepts_graphql_json {
        StatusCode::BAD_REQUEST
    } else {
        StatusCode::OK
    };
    let has_errors = !response.errors.is_empty();
    (JsonResponse { status, json: to_json(&response), has_errors, has_mutated }, response.sources)
}
