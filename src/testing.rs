//! Support for the unit tests.

use std::{sync::Arc, time::Duration};

use proptest::test_runner::{Config, RngSeed};

use crate::admission::{Admission, Limits};

/// The same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(555), failure_persistence: None, ..Config::default() }
}

pub fn admission(max_waiting: usize) -> Arc<Admission> {
    let time_limit = Duration::from_secs(60);
    Admission::new(Limits { max_waiting, max_buffer_bytes: 1, max_upload_bytes: 1, pool_size: 2, time_limit })
}
