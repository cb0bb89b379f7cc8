//! Converts errors to GraphQL errors with a code, and user errors to payload fields.

use std::sync::Arc;

use async_graphql::SimpleObject;

use crate::{
    db,
    error::{Error, ErrorCode, Limit, UserError, UserResult},
};

/// An error's code and limit. A field may fail on every page of a long list, and `extensions` take a
/// kilobyte, so only the errors that are sent get them.
#[derive(Clone, Copy)]
pub struct ErrorDetails(pub ErrorCode, pub Option<Limit>);

impl From<Error> for async_graphql::Error {
    fn from(error: Error) -> Self {
        error.log();
        Self { source: Some(Arc::new(ErrorDetails(error.code, error.limit))), ..Self::new(error.message) }
    }
}

impl From<db::Error> for async_graphql::Error {
    fn from(error: db::Error) -> Self {
        Error::from(error).into()
    }
}

/// A mistake that the caller can mend. A missing token or a fault is a GraphQL error instead.
#[derive(SimpleObject)]
#[graphql(name = "UserError")]
pub struct UserErrorObject {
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
pub fn split<T>(result: UserResult<Option<T>>) -> (Option<T>, Vec<UserErrorObject>) {
    let convert = |UserError { code, field, message, position }: UserError| {
        let (line, column) = position.map(|at: crate::text::Position| (at.line, at.column)).unzip();
        UserErrorObject { message, code: code.as_str(), field, line, column }
    };
    match result {
        Ok(done) => (done, Vec::new()),
        Err(errors) => (None, errors.into_iter().map(convert).collect()),
    }
}
