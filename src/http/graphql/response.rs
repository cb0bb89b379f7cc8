//! A GraphQL response as HTTP: its media type, its `ETag` and its compression.

use std::sync::Arc;

use axum::{
    http::{HeaderMap, HeaderValue, Method, StatusCode, header, request::Parts},
    response::Response,
};
use bytes::Bytes;

use crate::{
    admission::MemoryBudget,
    error::{Error, Result},
    gateway::ResponseBody,
    graphql, gzip,
    http::{
        error::{status_of, uncached},
        headers,
    },
};

pub const JSON: &str = "application/json";
/// A client that asks for this type gets a 400 for a request that could not run.
const GRAPHQL_JSON: &str = "application/graphql-response+json";

/// A response before content negotiation.
#[derive(Clone)]
pub struct JsonResponse<B = Arc<ResponseBody>> {
    pub status: StatusCode,
    pub json: B,
    pub has_errors: bool,
    /// If set, nothing may reject this response or cause a retry.
    pub has_mutated: bool,
}

pub fn accepts_graphql_json(request: &HeaderMap) -> bool {
    let weight = |media_type| headers::weight_of(request, header::ACCEPT, media_type).unwrap_or(0.0);
    weight(GRAPHQL_JSON) > 0.0 && weight(GRAPHQL_JSON) >= weight(JSON)
}

pub fn to_json(response: &graphql::Response) -> Vec<u8> {
    // Every key is a string, so this cannot fail.
    serde_json::to_vec(response).unwrap_or_default()
}

impl From<Error> for JsonResponse<Vec<u8>> {
    fn from(error: Error) -> Self {
        let status = status_of(&error);
        Self { status, json: to_json(&error.into()), has_errors: true, has_mutated: false }
    }
}

impl JsonResponse<Vec<u8>> {
    pub fn plain(self, accepts_graphql_json: bool) -> Response {
        respond(self.status, self.json.into(), accepts_graphql_json)
    }

    pub fn map(self, to_body: impl FnOnce(Vec<u8>) -> Arc<ResponseBody>) -> JsonResponse {
        let Self { status, json, has_errors, has_mutated } = self;
        JsonResponse { status, json: to_body(json), has_errors, has_mutated }
    }
}

impl JsonResponse {
    /// With an `ETag` if it is a visitor's, and compressed if the client accepts that.
    pub fn negotiated(
        self,
        request: &Parts,
        memory: &Arc<MemoryBudget>,
        is_member: bool,
    ) -> Result<Response> {
        let Parts { method, headers: request_headers, .. } = request;
        let may_be_cached = method != Method::POST
            && (is_member || !request_headers.contains_key(header::AUTHORIZATION))
            && !self.has_errors;
        let is_known = may_be_cached && headers::matches_etag(request_headers, &self.json.etag);
        let is_compressed =
            !is_known && self.json.bytes.len() >= gzip::MIN_BYTES && headers::accepts_gzip(request_headers);
        let body = match (is_known, is_compressed) {
            (true, _) => Bytes::new(),
            (_, true) => self.json.compressed(),
            _ => self.json.bytes.clone(),
        };
        let body = if self.has_mutated { body } else { memory.track(body)? };
        let status = if is_known { StatusCode::NOT_MODIFIED } else { self.status };
        let mut response = respond(status, body, accepts_graphql_json(request_headers));
        let all = response.headers_mut();
        if is_compressed {
            all.insert(header::CONTENT_ENCODING, HeaderValue::from_static("gzip"));
        }
        if may_be_cached && let Ok(etag) = HeaderValue::from_maybe_shared(self.json.etag.clone()) {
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
    let content_type = if accepts_graphql_json {
        const { HeaderValue::from_static("application/graphql-response+json; charset=utf-8") }
    } else {
        const { HeaderValue::from_static("application/json; charset=utf-8") }
    };
    let vary =
        const { HeaderValue::from_static("accept, accept-encoding, authorization, x-forwarded-proto") };
    let mut response = Response::new(body.into());
    let all = response.headers_mut();
    all.reserve(10);
    all.insert(header::CONTENT_TYPE, content_type);
    all.insert(header::VARY, vary);
    if status == StatusCode::METHOD_NOT_ALLOWED {
        all.insert(header::ALLOW, HeaderValue::from_static("POST"));
    }
    uncached(response, status)
}
