//! Why a delivery attempt failed.

use crate::error::Error;
/// The cause is shown in the admin API, so it must never contain a secret.
pub struct DeliveryError {
    pub cause: String,
    pub is_permanent: bool,
    /// In seconds. 0 unless the receiver asked for a delay.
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
