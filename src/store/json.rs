//! Stored JSON.

use serde::de::DeserializeOwned;

use crate::error::{Error, Result};
/// The error does not quote the text, which contains a visitor's answers.
pub fn from_json<T: DeserializeOwned>(what: &str, json: &[u8]) -> Result<T> {
    serde_json::from_slice(json).map_err(|_| Error::internal(format!("a stored {what} cannot be read")))
}
