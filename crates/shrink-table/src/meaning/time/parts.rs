//! A time that is spread over several columns.

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use crate::support::calendar::{DAY, days_of, full_year};

pub(crate) const MICROSECONDS: i64 = 1_000_000;

/// What a column says of its row's time. The order of the variants is part of the format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum TimePart {
    /// A column of timestamps: a whole time, a date or a time of day.
    Stamp,
    Year,
    Month,
    Day,
    /// From 1 on 1 January.
    DayOfYear,
    /// Up to 24, which is the end of the day.
    Hour,
    Minute,
    Second,
    /// `930` is half past nine.
    HourMinute,
    HourMinuteSecond,
    /// `20240131`.
    YearMonthDay,
    /// `310124`.
    DayMonthYear,
}

impl TimePart {
    pub(crate) fn is_of_date(self) -> bool {
        matches!(self, Self::Year | Self::Month | Self::Day | Self::DayOfYear | Self::YearMonthDay | Self::DayMonthYear)
    }
}

/// The digits of a number such as `93000.5` above the last four, the two below those, and the rest.
fn pairs(number: f64) -> (f64, f64, f64) {
    ((number / 10_000.0).floor(), (number / 100.0).floor() % 100.0, number % 100.0)
}

/// Microseconds since 1970, or since midnight if no part has a date. The number of a stamp counts seconds.
/// `None` if the numbers make no time.
pub(crate) fn compose(parts: impl IntoIterator<Item = (TimePart, f64)>) -> Option<i64> {
    let (mut year, mut month, mut day) = (1970.0, 1.0, 1.0);
    let (mut hour, mut minute, mut second) = (0.0, 0.0, 0.0);
    let mut day_of_year = None;
    let mut stamps = 0_i64;
    for (part, number) in parts {
        match part {
            TimePart::Stamp => stamps = stamps.checked_add(microseconds(number))?,
            _ if !(0.0..1e8).contains(&number) => return None,
            TimePart::Year => year = number,
            TimePart::Month => month = number,
            TimePart::Day => day = number,
            TimePart::DayOfYear => day_of_year = Some(number),
            TimePart::Hour => hour = number,
            TimePart::Minute => minute = number,
            TimePart::Second => second = number,
            TimePart::HourMinute => (hour, minute) = ((number / 100.0).floor(), number % 100.0),
            TimePart::HourMinuteSecond => (hour, minute, second) = pairs(number),
            TimePart::YearMonthDay => (year, month, day) = pairs(number),
            TimePart::DayMonthYear => (day, month, year) = pairs(number),
        }
    }
    let time_of_day = 3600.0 * hour + 60.0 * minute + second;
    let is_whole = [year, month, day].iter().all(|number| number.fract() == 0.0);
    if !is_whole || minute >= 60.0 || second >= 61.0 || time_of_day >= (DAY + 3600) as f64 {
        return None;
    }
    let year = if year < 100.0 { full_year(year as i16) } else { year as i16 };
    let date = Date::new(year, month as i8, day as i8).ok()?;
    let later_days = match day_of_year {
        None => 0.0,
        Some(number) if !(1.0..f64::from(date.days_in_year() + 1)).contains(&number) => return None,
        Some(number) => number - f64::from(date.day_of_year()),
    };
    stamps.checked_add(days_of(date) * DAY * MICROSECONDS + microseconds(later_days * DAY as f64 + time_of_day))
}

fn microseconds(seconds: f64) -> i64 {
    (seconds * MICROSECONDS as f64).round() as i64
}
