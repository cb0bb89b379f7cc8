//! Failures as GraphQL errors with a code, and refusals as user errors.

use async_graphql::{Error, ErrorExtensionValues, SimpleObject};

use crate::{
    db,
    failure::{Failure, Refusal, Verdict},
};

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
