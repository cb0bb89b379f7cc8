//! Tells whether rows have changed, without keeping them.

use std::hash::{Hash, Hasher};

use xxhash_rust::xxh3::xxh3_64;

use crate::db::Value;

/// Collects the bytes first, since XXH3 is several times faster on one slice than on many small ones.
#[derive(Default)]
pub struct Digester(Vec<u8>);

impl Digester {
    pub fn digest_of(&mut self, cells: &[Value]) -> u64 {
        self.0.clear();
        for cell in cells {
            // Most are 0, and XXH3 is fastest on short input. No other cell starts with this byte.
            if *cell == Value::Int(0) { self.0.push(u8::MAX) } else { cell.hash(self) }
        }
        self.finish()
    }
}

impl Hasher for Digester {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        xxh3_64(&self.0)
    }
}
