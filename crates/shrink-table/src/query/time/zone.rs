//! Between instants and the wall times of a zone.

use std::ops::Range;
use std::str::FromStr;

use jiff::fmt::temporal::DateTimeParser;
use jiff::tz::{Offset, TimeZone, TimeZoneDatabase};

use super::calendar::{SECOND, date_time, timestamp};

/// A time zone, parsed from a name such as `Europe/Berlin` or an offset such as `+02:00`.
///
/// The rules are the system's, or those of a built-in copy where the system lacks the zone.
#[derive(Clone, Debug)]
pub struct Zone {
    name: String,
    rules: TimeZone,
}

impl FromStr for Zone {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        let usage = "give a name such as Europe/Berlin or UTC, or an offset such as +02:00";
        // The parser also takes POSIX rules, in which UTC+2 lies to the west.
        let is_offset = name.starts_with(['+', '-']);
        let rules = if is_offset { DateTimeParser::new().parse_time_zone(name) } else { named(name) };
        Ok(Self { name: name.to_owned(), rules: rules.map_err(|_| usage)? })
    }
}

/// A system may have only some of the zones, as when old names such as `US/Eastern` are a package of their own.
fn named(name: &str) -> Result<TimeZone, jiff::Error> {
    TimeZone::get(name).or_else(|_| TimeZoneDatabase::bundled().get(name))
}

// A time outside the calendar is taken to be in UTC.
impl Zone {
    /// The text that it was parsed from.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn wall(&self, instant: i128) -> i128 {
        instant + timestamp(instant).map_or(0, |time| nanoseconds(self.rules.to_offset(time)))
    }

    /// A wall time that occurs twice is the earlier one. One that the clocks skip is moved forward by the gap.
    pub(super) fn instant(&self, wall: i128) -> i128 {
        date_time(wall).and_then(|time| self.rules.to_timestamp(time).ok()).map_or(wall, |time| time.as_nanosecond())
    }

    /// The first instant at which the clocks show `wall` or a later time. Unlike [`Zone::instant`], it never falls as
    /// `wall` rises.
    pub(super) fn first_instant(&self, wall: i128) -> i128 {
        let instant = self.instant(wall);
        if self.wall(instant) == wall { instant } else { self.same_offset(instant).start }
    }

    /// The instants around this one between two changes of the clocks.
    pub(super) fn same_offset(&self, instant: i128) -> Range<i128> {
        // Changes fall on whole seconds, and one at `instant` itself counts as before it.
        let second = instant - instant.rem_euclid(SECOND);
        let before = timestamp(second + SECOND).and_then(|time| self.rules.preceding(time).next());
        let after = timestamp(second).and_then(|time| self.rules.following(time).next());
        let start = before.map_or(i128::MIN, |change| change.timestamp().as_nanosecond());
        start..after.map_or(i128::MAX, |change| change.timestamp().as_nanosecond())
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
