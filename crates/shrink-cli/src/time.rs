//! Times as users type them, and as the commands print them.

use std::str::FromStr;

use anyhow::{Result, ensure};
use jiff::civil::DateTime;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};
use shrink_format::{Clock, Schema, TimeUnit};
use shrink_table::{DateOrder, TimeAxis};

use crate::Usage;

const EPOCH: DateTime = DateTime::constant(1970, 1, 1, 0, 0, 0, 0);
/// In nanoseconds, like the other constants.
pub(crate) const SECOND: i128 = 1_000_000_000;
pub(crate) const DAY: i128 = 86_400 * SECOND;
pub(crate) const FIRST_MONDAY: i128 = 4 * DAY;

/// The argument of `--from` or `--to`.
#[derive(Clone, Copy)]
pub(crate) struct Moment {
    nanoseconds: i128,
    has_offset: bool,
}

impl FromStr for Moment {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim();
        // Seconds, milliseconds, microseconds or nanoseconds since 1970, told apart by their length.
        if let (Ok(count), length @ 9..=19) = (text.parse::<u64>(), text.len() as u32) {
            return Ok(Self {
                nanoseconds: i128::from(count) * SECOND / 1000_i128.pow((length - 9) / 3),
                has_offset: false,
            });
        }
        if let Ok(instant) = text.parse::<Timestamp>() {
            return Ok(Self { nanoseconds: instant.as_nanosecond(), has_offset: true });
        }
        let rest_of_date = match text.len() {
            4 => "-01-01",
            7 => "-01",
            _ => "",
        };
        let time = format!("{text}{rest_of_date}")
            .parse()
            .map_err(|_| "give a time such as 2024-06-01, \"2024-06-01 12:30\" or 2024-06-01T12:30:00+02:00")?;
        Ok(Self { nanoseconds: nanoseconds_of(time), has_offset: false })
    }
}

fn nanoseconds_of(time: DateTime) -> i128 {
    time.duration_since(EPOCH).as_nanos()
}

/// `None` outside the years -9999 to 9999.
pub(crate) fn date_time(nanoseconds: i128) -> Option<DateTime> {
    let seconds = i64::try_from(nanoseconds.div_euclid(SECOND)).ok()?;
    let since_1970 = SignedDuration::new(seconds, nanoseconds.rem_euclid(SECOND) as i32);
    Some(Offset::UTC.to_datetime(Timestamp::from_duration(since_1970).ok()?))
}

/// Months since January 1970. A time outside the calendar counts as its first or last.
pub(crate) fn month_of(nanoseconds: i128) -> i64 {
    let time = date_time(nanoseconds).unwrap_or(if nanoseconds < 0 { DateTime::MIN } else { DateTime::MAX });
    (i64::from(time.year()) - 1970) * 12 + i64::from(time.month()) - 1
}

pub(crate) fn start_of_month(month: i64) -> Option<i128> {
    let year = i16::try_from(month.div_euclid(12) + 1970).ok()?;
    Some(nanoseconds_of(DateTime::new(year, month.rem_euclid(12) as i8 + 1, 1, 0, 0, 0, 0).ok()?))
}

/// A file's time column.
pub(crate) struct Timeline {
    pub(crate) axis: TimeAxis,
    pub(crate) clock: Clock,
    /// The nanoseconds in one unit of the column.
    pub(crate) tick: i128,
    pub(crate) is_utc: bool,
}

impl Timeline {
    pub(crate) fn of(schema: &Schema, dates: Option<DateOrder>) -> Result<Option<Self>> {
        let Some(axis) = shrink_table::time_axis(schema, dates)? else { return Ok(None) };
        let tick = match axis.unit {
            TimeUnit::Second => SECOND,
            TimeUnit::Millisecond => 1_000_000,
            TimeUnit::Microsecond => 1_000,
            TimeUnit::Nanosecond => 1,
        };
        let (stored, correction) = (Clock::from(axis.column), axis.clone());
        let clock = if axis.swaps() { stored.corrected(move |time| correction.instant(time)) } else { stored };
        Ok(Some(Self { is_utc: axis.zone.is_some(), axis, clock, tick }))
    }

    /// The first value of the column that is not before `moment`.
    pub(crate) fn ticks(&self, moment: Moment) -> Result<i128> {
        let refusal = "the file's times have no zone: give --from and --to without an offset";
        ensure!(self.is_utc || !moment.has_offset, Usage(refusal.to_owned()));
        Ok((moment.nanoseconds + self.tick - 1).div_euclid(self.tick))
    }

    /// ISO 8601, as `--from` takes it.
    pub(crate) fn show(&self, ticks: i128) -> String {
        let zone = if self.is_utc { "Z" } else { "" };
        date_time(ticks * self.tick).map_or_else(|| ticks.to_string(), |time| format!("{time}{zone}"))
    }
}
