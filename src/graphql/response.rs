//! A GraphQL response.

use async_graphql::{ServerError, Value};
use serde::Serialize;

use super::{errors::ErrorDetails, reuse::QuerySources};
use crate::error::{Error, ErrorCode};

/// One error in a long list would otherwise be reported for each of its items.
const MAX_ERRORS: usize = 100;
const MAX_MESSAGE_CHARS: usize = 1000;

#[derive(Serialize)]
pub struct Response {
    /// `None` if the request was rejected as a whole.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub data: Option<Value>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub errors: Vec<ServerError>,
    /// Set if it can serve again for as long as these stay the same.
    #[serde(skip)]
    pub sources: Option<QuerySources>,
}

impl Response {
    pub(super) fn new(data: Option<Value>, errors: impl IntoIterator<Item = ServerError>) -> Self {
        let mut errors: Vec<_> = errors.into_iter().take(MAX_ERRORS).collect();
        for error in &mut errors {
            if let Some((end, _)) = error.message.char_indices().nth(MAX_MESSAGE_CHARS) {
                error.message.replace_range(end.., "…");
            }
            let ErrorDetails(code, limit) = details_of(error);
            let extensions = error.extensions.get_or_insert_default();
            extensions.set("code", code.as_str());
            if let Some(limit) = limit {
                extensions.set("limit", limit.as_str());
            }
        }
        Self { data, errors, sources: None }
    }

    pub(super) fn request_error(errors: impl IntoIterator<Item = ServerError>) -> Self {
        Self::new(None, errors)
    }

    pub fn has_error(&self, code: ErrorCode) -> bool {
        self.errors.iter().any(|error| details_of(error).0 == code)
    }
}

impl From<Error> for Response {
    fn from(error: Error) -> Self {
        let async_graphql::Error { message, source, .. } = error.into();
        Self::request_error([ServerError { source, ..ServerError::new(message, None) }])
    }
}

/// The errors that the libraries raise are all about the request.
fn details_of(error: &ServerError) -> ErrorDetails {
    error.source().copied().unwrap_or(ErrorDetails(ErrorCode::BadRequest, None))
}
