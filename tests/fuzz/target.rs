//! The libFuzzer program. `FUZZ_PARSER` names the parser.

#![no_main]
#![allow(clippy::expect_used)]

use std::sync::LazyLock;

static CHECK: LazyLock<fn(&str)> = LazyLock::new(|| {
    let wanted = std::env::var("FUZZ_PARSER").expect("start this through tests/fuzz/run");
    t3gate::fuzz::PARSERS.iter().find(|(name, _)| *name == wanted).expect("there is no such parser").1
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(text) = str::from_utf8(bytes) {
        CHECK(text);
    }
});
