//! Between instants and the wall times of a zone.

use std::str::FromStr;

use jiff::fmt::temporal::DateTimeParser;
use jiff::tz::{Offset, TimeZone};

use super::calendar::{SECOND, date_time, timestamp};

#[derive(Clone)]
pub(crate) struct Zone {
    pub(crate) name: String,
    rules: TimeZone,
}

impl FromStr for Zone {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let usage = "give a name such as Europe/Berlin or UTC, or an offset such as +02:00";
        // The parser also takes POSIX rules, in which UTC+2 lies to the west.
        let is_offset = name.starts_with(['+', '-']);
        let rules = if is_offset { DateTimeParser::new().parse_time_zone(name) } else { TimeZone::get(name) };
        Ok(Self { name: name.to_owned(), rules: rules.map_err(|_| usage)? })
    }
}

/// A time outside the calendar is taken to be in UTC.
impl Zone {
    pub(super) fn wall(&self, instant: i128) -> i128 {
        instant + timestamp(instant).map_or(0, |time| nanoseconds(self.rules.to_offset(time)))
    }

    /// A wall time that occurs twice is the earlier one. One that the clocks skip is moved forward by the gap.
    pub(super) fn instant(&self, wall: i128) -> i128 {
        date_time(wall).and_then(|time| self.rules.to_timestamp(time).ok()).map_or(wall, |time| time.as_nanosecond())
    }

    /// How far the clocks are ahead of UTC, if that never changes.
    pub(super) fn fixed_offset(&self) -> Option<i128> {
        self.rules.to_fixed_offset().ok().map(nanoseconds)
    }

    /// ISO 8601, with the offset at that instant.
    pub(super) fn show(&self, instant: i128) -> Option<String> {
        let time = timestamp(instant)?;
        let offset = self.rules.to_offset(time);
        Some(if offset == Offset::UTC { time.to_string() } else { time.display_with_offset(offset).to_string() })
    }
}

fn nanoseconds(offset: Offset) -> i128 {
    i128::from(offset.seconds()) * SECOND
}
