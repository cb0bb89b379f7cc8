//! The limits on one TypoScript text.

pub const MAX_BYTES: usize = 256 << 10;
pub const MAX_DEPTH: usize = 64;
pub const MAX_NODES: usize = 100_000;
pub const MAX_CONDITIONS: usize = 100;
