//! Failures as GraphQL errors with a code, and refusals as user errors.

use async_graphql::{Error, ErrorExtensionValues, Response, ServerError, SimpleObject, Value};

use crate::{
    db,
    failure::{Code, Failure, Refusal, Verdict},
};

/// One mistake in a long list would otherwise be reported for each of its items.
const MAX_ERRORS: usize = 100;
const MAX_MESSAGE_CHARS: usize = 1000;

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        failure.log();
        let mut extensions = ErrorExtensionValues::default();
        extensions.set("code", failure.code.as_str());
        failure.limit.into_iter().for_each(|limit| extensions.set("limit", limit));
        Self { extensions: Some(extensions), ..Self::new(failure.message) }
    }
}

impl From<db::Error> for Error {
    fn from(error: db::Error) -> Self {
        Failure::from(error).into()
    }
}

/// An answer that is nothing but this failure.
pub fn failed(failure: Failure) -> Box<Response> {
    let Error { message, extensions, .. } = failure.into();
    Box::new(Response::from_errors(vec![ServerError { extensions, ..ServerError::new(message, None) }]))
}

/// Gives a code to the errors that the library raises itself: they are all about the request.
pub fn finished(mut response: Response) -> Response {
    response.errors.truncate(MAX_ERRORS);
    for error in &mut response.errors {
        if let Some((end, _)) = error.message.char_indices().nth(MAX_MESSAGE_CHARS) {
            error.message.replace_range(end.., "…");
        }
        if code_of(error).is_none() {
            error.extensions.get_or_insert_default().set("code", Code::BadRequest.as_str());
        }
    }
    response
}

pub fn code_of(error: &ServerError) -> Option<&str> {
    match error.extensions.as_ref()?.get("code")? {
        Value::String(code) => Some(code),
        _ => None,
    }
}

/// A mistake that the caller can mend. A missing token or a fault is a GraphQL error instead.
#[derive(SimpleObject)]
pub struct UserError {
    /// What is wrong, with a hint where there is one.
    message: String,
    /// A stable name for the kind of mistake, such as `INVALID`, `NOT_FOUND` or `STALE`.
    code: &'static str,
    /// The input that is at fault, such as `name` or `structure.levels.0.tagName`.
    field: String,
    /// The line in the text, counted from 1.
    line: Option<u32>,
    /// The column in that line, in characters, counted from 1.
    column: Option<u32>,
}

/// The two fields of a mutation's payload.
pub fn split<T>(verdict: Verdict<Option<T>>) -> (Option<T>, Vec<UserError>) {
    let convert = |Refusal { code, field, message, position }| {
        let (line, column) = position.map(|at: crate::text::Position| (at.line, at.column)).unzip();
        UserError { message, code, field, line, column }
    };
    match verdict {
        Ok(done) => (done, Vec::new()),
        Err(refusals) => (None, refusals.into_iter().map(convert).collect()),
    }
}
