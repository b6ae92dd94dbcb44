//! Days since 1970. Stored files are read with this arithmetic, so it must never change.

use std::ops::Range;

use jiff::SignedDuration;
use jiff::civil::{Date, date};
use shrink_format::TimeUnit;

/// In seconds.
pub(crate) const DAY: i64 = 86_400;
/// The years that two digits can stand for.
pub(crate) const SHORT_YEARS: Range<i16> = 1969..2069;
const EPOCH: Date = date(1970, 1, 1);

/// The year that two digits stand for.
pub(crate) fn full_year(short: i16) -> i16 {
    SHORT_YEARS.start + (short - SHORT_YEARS.start).rem_euclid(100)
}

/// The places of a second that a unit counts.
pub(crate) fn digits_of(unit: TimeUnit) -> u8 {
    match unit {
        TimeUnit::Second => 0,
        TimeUnit::Millisecond => 3,
        TimeUnit::Microsecond => 6,
        TimeUnit::Nanosecond => 9,
    }
}

pub(crate) fn days_of(date: Date) -> i64 {
    date.duration_since(EPOCH).as_secs() / DAY
}

pub(crate) fn date_of(days: i64) -> Option<Date> {
    EPOCH.checked_add(SignedDuration::from_secs(days.checked_mul(DAY)?)).ok()
}
