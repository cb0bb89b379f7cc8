//! Why a read fails.

use crate::{
    db,
    error::{Error, ErrorCode, Limit},
    typo3::data::BudgetExceeded,
};
#[derive(Clone, Debug, thiserror::Error)]
pub enum ReadError {
    #[error(transparent)]
    Database(#[from] db::Error),
    #[error("the response needs more pages or more time than the limits allow")]
    Exceeded(BudgetExceeded),
    #[error("the gateway's database account lacks SELECT on the table `{0}`, or on some of its columns")]
    MissingGrant(&'static str),
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        match error {
            ReadError::Database(error) => error.into(),
            ReadError::MissingGrant(_) => Self::new(ErrorCode::Forbidden, error.to_string()).caused_by(error),
            ReadError::Exceeded(BudgetExceeded::Visits(max)) => {
                Self::limit(Limit::PageVisits, "the request visits more pages", max)
            }
            ReadError::Exceeded(BudgetExceeded::Deadline) => Self::timeout(),
            ReadError::Exceeded(BudgetExceeded::Rows(max)) => {
                Self::limit(Limit::Rows, "the request reads more rows", max)
            }
            ReadError::Exceeded(BudgetExceeded::Small) => {
                Self::internal("a read outgrew the small budget and was not retried")
            }
        }
    }
}
