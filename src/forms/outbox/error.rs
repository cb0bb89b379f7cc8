//! Why an attempt to deliver failed.

use crate::error::Error;
/// Why an attempt failed. The text goes to the admin API, so it never holds a secret.
pub struct DeliveryError {
    pub cause: String,
    pub is_permanent: bool,
    /// In seconds, where the receiver has asked for one.
    pub retry_after: i64,
}

impl From<Error> for DeliveryError {
    fn from(error: Error) -> Self {
        Self::new(&error, !error.code.is_temporary())
    }
}

impl DeliveryError {
    pub fn new(cause: impl ToString, is_permanent: bool) -> Self {
        Self { cause: cause.to_string(), is_permanent, retry_after: 0 }
    }

    pub fn temporary(cause: impl ToString) -> Self {
        Self::new(cause, false)
    }

    pub fn permanent(cause: impl ToString) -> Self {
        Self::new(cause, true)
    }
}
