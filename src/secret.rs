//! Unguessable random values.

use crate::error::{Error, Result};

/// 128 random bits.
pub fn random_hex() -> Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes)
        .map_err(|cause| Error::internal(format!("the system provides no random bytes: {cause}")))?;
    Ok(format!("{:032x}", u128::from_be_bytes(bytes)))
}
