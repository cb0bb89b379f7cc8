//! Failures as GraphQL errors with a code, and refusals as user errors.

use std::sync::Arc;

use async_graphql::{Error, SimpleObject};

use crate::{
    db,
    failure::{Code, Failure, Refusal, Verdict},
};

/// A failure's code and limit. A field may fail on every page of a long list, and `extensions`
/// weigh a kilobyte, so only the errors that are sent get those.
#[derive(Clone, Copy)]
pub struct Label(pub Code, pub Option<&'static str>);

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        failure.log();
        Self { source: Some(Arc::new(Label(failure.code, failure.limit))), ..Self::new(failure.message) }
    }
}

impl From<db::Error> for Error {
    fn from(error: db::Error) -> Self {
        Failure::from(error).into()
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
