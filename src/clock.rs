//! The wall clock.

use jiff::{Timestamp, civil::Date, tz::TimeZone};

pub const DAY_SECONDS: i64 = 86_400;

/// Unix seconds.
pub fn now() -> i64 {
    Timestamp::now().as_second()
}

/// `YYYY-MM-DD` in the machine's time zone.
pub fn today() -> String {
    date_of(now(), &TimeZone::system()).to_string()
}

pub fn date_of(seconds: i64, zone: &TimeZone) -> Date {
    zone.to_datetime(Timestamp::from_second(seconds).unwrap_or_default()).date()
}
