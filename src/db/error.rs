//! Database errors. The message is for the operator; clients only see the kind.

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
    /// The server or the account has reached its connection limit.
    TooManyConnections,
    /// The server rejects writes, as a former primary does after a failover. Another may accept them.
    ReadOnly,
    /// A wrong URL, login, certificate or database: waiting will not help.
    Misconfigured,
    /// The account lacks a privilege.
    Denied,
    UnknownTable,
    /// Or an unknown index.
    UnknownColumn,
    /// The key exists already: another writer was first.
    Duplicate,
    /// A deadlock, or a row that has changed since it was read. An immediate retry can succeed.
    Conflict,
    /// A transaction that has written to InnoDB may not write to MyISAM.
    MixedEngines,
    /// A value does not fit its column.
    BadValue,
    Other,
}

impl Error {
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    pub fn is_temporary(&self) -> bool {
        use ErrorKind::*;
        self.is_conflict() || matches!(self.kind, Unavailable | Disconnected | TooManyConnections | ReadOnly)
    }

    /// Whether another writer was first.
    pub fn is_conflict(&self) -> bool {
        matches!(self.kind, ErrorKind::Duplicate | ErrorKind::Conflict)
    }
}
