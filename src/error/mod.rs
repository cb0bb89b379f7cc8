//! Errors. An [`Error`] fails the request. A [`UserError`] rejects an input that the caller can fix.

mod limit;
mod user;

use std::{
    fmt,
    sync::atomic::{AtomicI64, Ordering},
};

pub use limit::Limit;
pub use user::{UserError, UserErrorCode, UserResult};

use crate::{
    clock,
    db::{self, ErrorKind},
};

pub type Result<T> = std::result::Result<T, Error>;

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
    /// Safe to show to any client.
    pub message: String,
    /// The limit that was exceeded.
    pub limit: Option<Limit>,
    /// Only for the operator.
    pub cause: Option<String>,
    /// Another writer was first, so an immediate retry can succeed.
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
    pub fn limit(limit: Limit, what: &str, max: impl fmt::Display) -> Self {
        let message = format!("{what} than the limit `{limit}` of {max} allows");
        Self { limit: Some(limit), ..Self::new(ErrorCode::LimitExceeded, message) }
    }

    /// A limit on all requests together, so the same request can succeed later.
    pub fn busy(limit: Limit, what: &str, max: impl fmt::Display) -> Self {
        Self { code: ErrorCode::Busy, ..Self::limit(limit, what, max) }
    }

    pub fn timeout() -> Self {
        let message = "there was no response within the limits `connect-timeout` and `query-timeout`";
        Self::new(ErrorCode::Unavailable, message).for_operator()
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

    /// With its message as the cause, for an error that only the operator can do something about.
    pub(crate) fn for_operator(self) -> Self {
        Self { cause: Some(self.message.clone()), ..self }
    }

    /// Logs the cause. An outage fails every request in the same way, so it is logged once per second.
    pub fn log(&self) {
        static LAST_OUTAGE_LINE: AtomicI64 = AtomicI64::new(0);
        let Some(cause) = &self.cause else { return };
        let second = clock::now();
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
