//! What a request comes to.

use async_graphql::{Error, ServerError, Value};
use serde::Serialize;

use crate::failure::{Code, Failure};

/// One mistake in a long list would otherwise be reported for each of its items.
const MAX_ERRORS: usize = 100;
const MAX_MESSAGE_CHARS: usize = 1000;

#[derive(Serialize)]
pub struct Response {
    /// `None` if the request was refused as a whole.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub data: Option<Value>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub errors: Vec<ServerError>,
}

impl Response {
    /// Gives a code to the errors that the libraries raise: they are all about the request.
    pub(super) fn new(data: Option<Value>, errors: impl IntoIterator<Item = ServerError>) -> Self {
        let mut errors: Vec<_> = errors.into_iter().take(MAX_ERRORS).collect();
        for error in &mut errors {
            if let Some((end, _)) = error.message.char_indices().nth(MAX_MESSAGE_CHARS) {
                error.message.replace_range(end.., "…");
            }
            if code_of(error).is_none() {
                error.extensions.get_or_insert_default().set("code", Code::BadRequest.as_str());
            }
        }
        Self { data, errors }
    }

    pub(super) fn refusal(errors: impl IntoIterator<Item = ServerError>) -> Self {
        Self::new(None, errors)
    }

    pub fn has_error(&self, code: Code) -> bool {
        self.errors.iter().any(|error| code_of(error) == Some(code.as_str()))
    }
}

impl From<Failure> for Response {
    fn from(failure: Failure) -> Self {
        let Error { message, extensions, .. } = failure.into();
        Self::refusal([ServerError { extensions, ..ServerError::new(message, None) }])
    }
}

fn code_of(error: &ServerError) -> Option<&str> {
    match error.extensions.as_ref()?.get("code")? {
        Value::String(code) => Some(code),
        _ => None,
    }
}
