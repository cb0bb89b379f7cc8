//! An input that was rejected. GraphQL lists these in `userErrors`.

use std::fmt;

use crate::text::{Diagnostics, Position, Severity};
/// The result of a change that validation may reject.
pub type UserResult<T> = std::result::Result<T, Vec<UserError>>;

/// An error that the caller can fix.
#[derive(Clone, Debug)]
pub struct UserError {
    pub code: UserErrorCode,
    /// The input that was rejected.
    pub field: String,
    pub message: String,
    pub position: Option<Position>,
}

impl UserError {
    pub fn new(code: UserErrorCode, field: &str, message: impl Into<String>) -> Self {
        Self { code, field: field.to_owned(), message: message.into(), position: None }
    }

    pub fn invalid(field: &str, message: impl Into<String>) -> Self {
        Self::new(UserErrorCode::Invalid, field, message)
    }

    pub fn not_found(field: &str, message: impl Into<String>) -> Self {
        Self::new(UserErrorCode::NotFound, field, message)
    }

    /// One for each error among `diagnostics`.
    pub fn from_diagnostics(field: &str, diagnostics: &Diagnostics) -> Vec<Self> {
        let errors = diagnostics.of(Severity::Error);
        errors
            .map(|error| Self {
                position: Some(error.position),
                ..Self::new(UserErrorCode::Invalid, field, error.with_hint())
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UserErrorCode {
    BuiltIn,
    Forbidden,
    HasSubpages,
    Invalid,
    InUse,
    Locked,
    Loop,
    NotFound,
    ParentDeleted,
    Stale,
    Taken,
    TypeTaken,
    WouldLose,
}

impl UserErrorCode {
    /// Clients rely on these.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::BuiltIn => "BUILT_IN",
            Self::Forbidden => "FORBIDDEN",
            Self::HasSubpages => "HAS_SUBPAGES",
            Self::Invalid => "INVALID",
            Self::InUse => "IN_USE",
            Self::Locked => "LOCKED",
            Self::Loop => "LOOP",
            Self::NotFound => "NOT_FOUND",
            Self::ParentDeleted => "PARENT_DELETED",
            Self::Stale => "STALE",
            Self::Taken => "TAKEN",
            Self::TypeTaken => "TYPE_TAKEN",
            Self::WouldLose => "WOULD_LOSE",
        }
    }
}
