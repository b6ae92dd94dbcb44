//! The argument of `--from` or `--to`.

use std::str::FromStr;

use jiff::Timestamp;

use super::calendar::{SECOND, nanoseconds_of};

#[derive(Clone, Copy)]
pub(crate) enum Moment {
    /// A date and time without an offset.
    Wall(i128),
    /// One with an offset.
    Instant(i128),
    /// A count since 1970, which fits a file with a zone or without.
    Unix(i128),
}

impl FromStr for Moment {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let usage = "give a time such as 2024-06-01, \"2024-06-01 12:30\" or 2024-06-01T12:30:00+02:00";
        let text = text.trim();
        if let (Ok(count), Some(unit)) = (text.parse::<u64>(), unix_unit(text.len())) {
            return Ok(Self::Unix(i128::from(count) * unit));
        }
        if let Ok(instant) = text.parse::<Timestamp>() {
            return Ok(Self::Instant(instant.as_nanosecond()));
        }
        // The parser would ignore the name of a zone in brackets.
        if text.contains('[') {
            return Err("give the zone with --zone");
        }
        let rest_of_date = match text.len() {
            4 => "-01-01",
            7 => "-01",
            _ => "",
        };
        Ok(Self::Wall(nanoseconds_of(format!("{text}{rest_of_date}").parse().map_err(|_| usage)?)))
    }
}

/// By the number of digits. Others are left out, since 202406011230 is more likely a date than a count.
fn unix_unit(digits: usize) -> Option<i128> {
    match digits {
        9 | 10 => Some(SECOND),
        13 => Some(1_000_000),
        16 => Some(1_000),
        19 => Some(1),
        _ => None,
    }
}
