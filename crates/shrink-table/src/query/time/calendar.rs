//! Between counts of nanoseconds and dates.

use jiff::civil::DateTime;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

pub(super) const SECOND: i128 = 1_000_000_000;
pub(super) const MINUTE: i128 = 60 * SECOND;
pub(super) const HOUR: i128 = 60 * MINUTE;
pub(super) const DAY: i128 = 24 * HOUR;
pub(super) const WEEK: i128 = 7 * DAY;
/// 5 January 1970, from which weeks are counted.
pub(super) const FIRST_MONDAY: i128 = 4 * DAY;
const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);

pub(super) fn nanoseconds_of(time: DateTime) -> i128 {
    time.duration_since(EPOCH).as_nanos()
}

/// `None` outside the years -9999 to 9999.
pub(super) fn timestamp(nanoseconds: i128) -> Option<Timestamp> {
    let seconds = i64::try_from(nanoseconds.div_euclid(SECOND)).ok()?;
    Timestamp::from_duration(SignedDuration::new(seconds, nanoseconds.rem_euclid(SECOND) as i32)).ok()
}

/// `None` outside the years -9999 to 9999.
pub(super) fn date_time(nanoseconds: i128) -> Option<DateTime> {
    Some(Offset::UTC.to_datetime(timestamp(nanoseconds)?))
}

/// Months since January 1970. A time outside the calendar counts as its first or last.
pub(super) fn month_of(nanoseconds: i128) -> i64 {
    let time = date_time(nanoseconds).unwrap_or(if nanoseconds < 0 { DateTime::MIN } else { DateTime::MAX });
    (i64::from(time.year()) - 1970) * 12 + i64::from(time.month()) - 1
}

pub(super) fn start_of_month(month: i64) -> Option<i128> {
    let year = i16::try_from(month.div_euclid(12) + 1970).ok()?;
    Some(nanoseconds_of(DateTime::new(year, month.rem_euclid(12) as i8 + 1, 1, 0, 0, 0, 0).ok()?))
}

/// The greatest of `origin`, `origin ± step`, `origin ± 2 * step` and so on that is not after `time`.
pub(super) fn round_down(time: i128, step: i128, origin: i128) -> i128 {
    time - (time - origin).rem_euclid(step)
}
