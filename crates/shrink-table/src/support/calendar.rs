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

/// The unit that counts so many places of a second.
pub(crate) fn unit_of(digits: u8) -> Option<TimeUnit> {
    let units = [TimeUnit::Second, TimeUnit::Millisecond, TimeUnit::Microsecond, TimeUnit::Nanosecond];
    units.into_iter().find(|&unit| digits_of(unit) == digits)
}

/// A timestamp in ISO 8601, or its ticks if it lies outside the calendar.
pub(crate) fn show(ticks: i64, unit: TimeUnit, is_utc: bool) -> String {
    let nanoseconds = i128::from(ticks) * 10_i128.pow((9 - digits_of(unit)).into());
    let since_1970 = SignedDuration::try_from_nanos_i128(nanoseconds);
    let time = since_1970.and_then(|duration| EPOCH.at(0, 0, 0, 0).checked_add(duration).ok());
    time.map_or_else(|| ticks.to_string(), |time| format!("{time}{}", if is_utc { "Z" } else { "" }))
}
