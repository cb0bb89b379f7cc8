//! What can go wrong with a database, in words for the operator. Clients only learn the kind.

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    pub kind: ErrorKind,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// Not reachable, or too slow.
    Unavailable,
    /// The connection broke while in use. Another may work.
    Disconnected,
    /// A wrong URL, login, certificate or database: waiting will not help.
    Misconfigured,
    /// The account lacks a privilege.
    Denied,
    UnknownTable,
    UnknownColumn,
    /// A duplicate key or a deadlock: another writer was first.
    Conflict,
    /// A value does not fit its column.
    BadValue,
    Other,
}

impl Error {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    pub fn is_temporary(&self) -> bool {
        matches!(self.kind, ErrorKind::Unavailable | ErrorKind::Disconnected | ErrorKind::Conflict)
    }
}
