//! The two ways an operation says no: a [`Error`], and a [`UserError`] of its input.

use std::{
    fmt,
    sync::atomic::{AtomicI64, Ordering},
};

use crate::{
    db::{self, ErrorKind},
    text::{Diagnostics, Position, Severity},
};

pub type Result<T> = std::result::Result<T, Error>;

/// What an operation that changes something comes to, unless it fails.
pub type UserResult<T> = std::result::Result<T, Vec<UserError>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorCode {
    BadRequest,
    PersistedQueryNotSupported,
    Unauthenticated,
    Forbidden,
    NotFound,
    ProfileNotFound,
    PageNotFound,
    LimitExceeded,
    ProfileBroken,
    Busy,
    Unavailable,
    Internal,
}

#[derive(Clone, Debug)]
pub struct Error {
    pub code: ErrorCode,
    /// Fit for any client.
    pub message: String,
    /// The name of the limit that was passed.
    pub limit: Option<&'static str>,
    /// For the operator alone.
    pub cause: Option<String>,
    /// Another writer was first, so trying again at once can succeed.
    pub is_conflict: bool,
}

impl ErrorCode {
    /// Clients rely on these.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::BadRequest => "BAD_REQUEST",
            Self::PersistedQueryNotSupported => "PERSISTED_QUERY_NOT_SUPPORTED",
            Self::Unauthenticated => "UNAUTHENTICATED",
            Self::Forbidden => "FORBIDDEN",
            Self::NotFound => "NOT_FOUND",
            Self::ProfileNotFound => "PROFILE_NOT_FOUND",
            Self::PageNotFound => "PAGE_NOT_FOUND",
            Self::LimitExceeded => "LIMIT_EXCEEDED",
            Self::ProfileBroken => "PROFILE_BROKEN",
            Self::Busy => "BUSY",
            Self::Unavailable => "UNAVAILABLE",
            Self::Internal => "INTERNAL",
        }
    }

    pub fn is_temporary(self) -> bool {
        matches!(self, Self::Busy | Self::Unavailable)
    }
}

impl Error {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), limit: None, cause: None, is_conflict: false }
    }

    pub fn bad_request(message: impl Into<String>) -> Self {
        Self::new(ErrorCode::BadRequest, message)
    }

    /// `what` is the subject of the sentence, such as "the query has more aliases".
    pub fn limit(name: &'static str, what: &str, max: impl fmt::Display) -> Self {
        let message = format!("{what} than the limit `{name}` of {max} allows");
        Self { limit: Some(name), ..Self::new(ErrorCode::LimitExceeded, message) }
    }

    /// A limit on all requests together, so the same request can succeed later.
    pub fn busy(name: &'static str, what: &str, max: impl fmt::Display) -> Self {
        Self { code: ErrorCode::Busy, ..Self::limit(name, what, max) }
    }

    pub fn timeout() -> Self {
        let message = "there was no answer within the limits `connect-timeout` and `query-timeout`";
        Self::new(ErrorCode::Unavailable, message).caused_by(message)
    }

    pub fn internal(cause: impl fmt::Display) -> Self {
        Self::new(ErrorCode::Internal, "something went wrong; the gateway's log has the cause")
            .caused_by(cause)
    }

    pub fn unavailable(cause: impl fmt::Display) -> Self {
        Self::new(ErrorCode::Unavailable, "the database is not available; try again shortly").caused_by(cause)
    }

    pub fn caused_by(self, cause: impl fmt::Display) -> Self {
        Self { cause: Some(cause.to_string()), ..self }
    }

    /// Logs the cause. An outage fails every request alike, so it gets one line a second.
    pub fn log(&self) {
        static LAST_OUTAGE_LINE: AtomicI64 = AtomicI64::new(0);
        let Some(cause) = &self.cause else { return };
        let second = jiff::Timestamp::now().as_second();
        if !self.code.is_temporary() || LAST_OUTAGE_LINE.swap(second, Ordering::Relaxed) != second {
            tracing::error!(code = self.code.as_str(), "{cause}");
        }
    }
}

/// For the operator. Clients get `message`.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.cause.as_ref().unwrap_or(&self.message))
    }
}

impl From<db::Error> for Error {
    fn from(error: db::Error) -> Self {
        match error.kind {
            ErrorKind::Denied => {
                Self::new(ErrorCode::Forbidden, "the gateway's database account is not allowed to do this")
                    .caused_by(error)
            }
            _ if error.is_conflict() => Self { is_conflict: true, ..Self::unavailable(error) },
            _ if error.is_temporary() || error.kind == ErrorKind::Misconfigured => Self::unavailable(error),
            _ => Self::internal(error),
        }
    }
}

/// A mistake that the caller can mend.
#[derive(Clone, Debug)]
pub struct UserError {
    pub code: &'static str,
    /// The input that is at fault.
    pub field: String,
    pub message: String,
    pub position: Option<Position>,
}

impl UserError {
    pub fn new(code: &'static str, field: &str, message: impl Into<String>) -> Self {
        Self { code, field: field.to_owned(), message: message.into(), position: None }
    }

    /// One for each error among `diagnostics`.
    pub fn from_diagnostics(field: &str, diagnostics: &Diagnostics) -> Vec<Self> {
        let errors = diagnostics.of(Severity::Error);
        errors
            .map(|error| Self {
                position: Some(error.position),
                ..Self::new("INVALID", field, error.with_hint())
            })
            .collect()
    }
}

impl From<UserError> for Vec<UserError> {
    fn from(only: UserError) -> Self {
        vec![only]
    }
}

impl fmt::Display for UserError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Position { line, column }) = self.position {
            write!(f, "line {line}, column {column}: ")?;
        }
        f.write_str(&self.message)
    }
}
