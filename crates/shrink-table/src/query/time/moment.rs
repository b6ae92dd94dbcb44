//! A time as a user types it.

use std::ops::RangeInclusive;
use std::str::FromStr;

use jiff::Timestamp;
use jiff::civil::{DateTime, Time};

use super::calendar::{SECOND, nanoseconds_of};

/// Digits such as `2024060112` are taken for a date only in these years. No Unix time before 2030 starts with one.
const LIKELY_YEARS: RangeInclusive<i16> = 1900..=2199;

/// One end of a range of time, parsed from text. What it means is settled by the file that it is applied to.
///
/// | text | meaning |
/// |---|---|
/// | `2024`, `2024-06`, `2024-06-01`, `2024-06-01 12:30`, `202406011230` | a wall time |
/// | `2024-06-01T12:30:00.5+02:00` | an instant |
/// | `08:02`, `08:02:30.5` | a time of day |
/// | 9 or 10 digits; 13, 16 or 19 | a Unix time in seconds; in milliseconds, microseconds or nanoseconds |
/// | `2024060112` | an hour of a date or a Unix time, whichever lies in the file |
/// | `@2024060112` | a Unix time in seconds |
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Moment(pub(super) Meaning);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// A date and time without an offset.
    Wall(i128),
    /// One with an offset.
    Instant(i128),
    /// A count since 1970, which fits a file with a zone or without.
    Unix(i128),
    /// Counted from midnight.
    TimeOfDay(i128),
    /// Ten digits that spell both.
    WallOrUnix { wall: i128, unix: i128 },
}

impl Moment {
    /// Whether the instant that it stands for may depend on a zone.
    pub(crate) fn depends_on_zone(self) -> bool {
        !matches!(self.0, Meaning::Instant(_) | Meaning::Unix(_))
    }
}

impl FromStr for Moment {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let text = text.trim();
        // The parser of dates would ignore the name of a zone in brackets.
        if text.contains('[') && text.parse::<Timestamp>().is_err() {
            return Err("give the time alone, and its zone as a setting of its own");
        }
        let meaning = digits(text).or_else(|| time_of_day(text)).or_else(|| iso(text));
        meaning.map(Self).ok_or("give a time such as 2024-06-01, \"2024-06-01 12:30\" or 2024-06-01T12:30:00+02:00")
    }
}

/// A Unix time, or a date and time without punctuation.
fn digits(text: &str) -> Option<Meaning> {
    if let Some(seconds) = text.strip_prefix('@') {
        return Some(Meaning::Unix(i128::from(seconds.parse::<i64>().ok()?) * SECOND));
    }
    let count = text.parse::<u64>().ok()?;
    let unit = match text.len() {
        9 | 10 => Some(SECOND),
        13 => Some(1_000_000),
        16 => Some(1_000),
        19 => Some(1),
        _ => None,
    };
    let wall = text
        .split_at_checked("YYYYMMDD".len())
        .and_then(|(date, time)| format!("{date}T{time}").parse::<DateTime>().ok())
        .filter(|time| LIKELY_YEARS.contains(&time.year()))
        .map(nanoseconds_of);
    match (wall, unit.map(|unit| i128::from(count) * unit)) {
        (Some(wall), Some(unix)) => Some(Meaning::WallOrUnix { wall, unix }),
        (wall, unix) => wall.map(Meaning::Wall).or(unix.map(Meaning::Unix)),
    }
}

/// `8:02`, `08:02:30.5`, and `24:00` or later for a clock that runs on past midnight.
fn time_of_day(text: &str) -> Option<Meaning> {
    // The parser would ignore an offset.
    if !text.bytes().all(|byte| byte.is_ascii_digit() || b":.".contains(&byte)) {
        return None;
    }
    let (hours, rest) = text.split_once(':')?;
    let hours = jiff::SignedDuration::from_hours(hours.parse::<u16>().ok()?.into());
    let rest = format!("00:{rest}").parse::<Time>().ok()?.duration_since(Time::midnight());
    Some(Meaning::TimeOfDay((hours + rest).as_nanos()))
}

fn iso(text: &str) -> Option<Meaning> {
    if let Ok(instant) = text.parse::<Timestamp>() {
        return Some(Meaning::Instant(instant.as_nanosecond()));
    }
    let rest_of_date = match text.len() {
        4 => "-01-01",
        7 => "-01",
        _ => "",
    };
    Some(Meaning::Wall(nanoseconds_of(format!("{text}{rest_of_date}").parse().ok()?)))
}
