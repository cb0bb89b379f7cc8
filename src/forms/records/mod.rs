//! What forms keep in the store: visits, files, submissions and the outbox.

mod blobs;
mod deliveries;
mod runs;
mod submissions;
mod visits;

pub use blobs::BlobOwner;
pub use deliveries::{Delivery, DeliveryFilter, DeliveryState};
use serde::de::DeserializeOwned;
pub use submissions::{Submission, SubmittedAnswer};

use crate::{
    error::{Error, Result},
    store::Store,
};

#[derive(Clone)]
pub struct Records(pub Store);

/// The error does not quote the text, which holds a visitor's answers.
fn from_json<T: DeserializeOwned>(what: &str, json: &[u8]) -> Result<T> {
    serde_json::from_slice(json).map_err(|_| Error::internal(format!("a stored {what} cannot be read")))
}
