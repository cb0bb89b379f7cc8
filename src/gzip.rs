//! Compression of responses that are completely in memory.

use std::io::Write;

use bytes::Bytes;
use flate2::{Compression, write::GzEncoder};

/// Below this, gzip's overhead cancels the gain.
pub const MIN_BYTES: usize = 256;
/// Above this, time matters more than the last few percent of size.
const QUICK_BYTES: usize = 1 << 20;

pub fn compress(plain: &[u8]) -> Bytes {
    let level = if plain.len() > QUICK_BYTES { 1 } else { 5 };
    let mut encoder = GzEncoder::new(Vec::new(), Compression::new(level));
    // Writing to a `Vec` cannot fail.
    let _ = encoder.write_all(plain);
    encoder.finish().unwrap_or_default().into_boxed_slice().into()
}
