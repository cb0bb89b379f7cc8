//! Tells whether rows have changed, without keeping them.

use std::hash::{Hash, Hasher};

use xxhash_rust::xxh3::xxh3_64;

/// Collects the bytes first, since XXH3 is several times faster on one slice than on many small ones.
#[derive(Default)]
pub struct Digester(Vec<u8>);

impl Digester {
    pub fn digest_of(&mut self, value: impl Hash) -> u64 {
        self.0.clear();
        value.hash(self);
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
