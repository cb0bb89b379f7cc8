//! The wall clock.

use jiff::{Timestamp, ZonedDateTime};

pub const DAY_SECONDS: i64 = 86_400;

/// Unix seconds.
pub fn now() -> i64 {
    Timestamp::now().as_second()
}

/// `YYYY-MM-DD` in the machine's time zone.
pub fn today() -> String {
    ZonedDateTime::now().date().to_string()
}
