//! A timestamp that no style spells, in the notation of `strftime`.

use jiff::civil::{Date, DateTime, Time};
use jiff::fmt::strtime::BrokenDownTime;
use jiff::tz::Offset;
use memchr::memmem;
use serde::{Deserialize, Serialize};

use super::stamp::Stamp;
use super::time::{Instant, NO_DATE, TimeStyle};
use crate::support::calendar::{DAY, date_of, days_of};

const MAX_FORMAT_BYTES: usize = 128;
/// What may follow a `%`, its flag and its width.
const DIRECTIVES: [&str; 23] = [
    "Y", "y", "m", "b", "B", "d", "e", "j", "a", "A", "F", "H", "I", "p", "P", "M", "S", "f", ".f", "T", "z", ":z", "%",
];
const QUARTER_HOUR: i32 = 900;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct TimePattern {
    pub(crate) format: String,
    /// For an interval, whose start is the value: the format of all that follows that, and its usual seconds.
    pub(crate) end: Option<(String, u32)>,
    /// For dates without a year, the year and the month of the first. Earlier months are of the next year.
    pub(crate) first_month: Option<(i16, i8)>,
}

/// Whether a format is short, and has only directives whose output is specified.
pub(crate) fn is_known_format(format: &str) -> bool {
    let mut rest = format;
    while let Some((_, after)) = rest.split_once('%') {
        let after = after.strip_prefix(['-', '_']).unwrap_or(after);
        let with_digits =
            after.strip_prefix('.').unwrap_or(after).strip_prefix(['3', '6', '9']).and_then(|it| it.strip_prefix('f'));
        match with_digits.or_else(|| DIRECTIVES.iter().find_map(|directive| after.strip_prefix(directive))) {
            Some(further) => rest = further,
            None => return false,
        }
    }
    format.len() <= MAX_FORMAT_BYTES
}

impl TimePattern {
    pub(crate) fn new(format: impl Into<String>) -> Self {
        Self { format: format.into(), end: None, first_month: None }
    }

    pub(crate) fn is_known(&self) -> bool {
        is_known_format(&self.format) && self.end.as_ref().is_none_or(|(format, _)| is_known_format(format))
    }

    /// Reads all of UTF-8 `text`.
    pub(crate) fn read(&self, text: &[u8]) -> Option<Stamp> {
        self.read_within_day(text).or_else(|| {
            // Loggers write the end of a day as the hour 24.
            let mut earlier = text.to_vec();
            let hour = memmem::rfind(text, b"24:00").or_else(|| memmem::rfind(text, b"2400"))?;
            earlier[hour..hour + 2].copy_from_slice(b"00");
            let mut stamp = self.read_within_day(&earlier).filter(|stamp| stamp.style.order != NO_DATE)?;
            let is_midnight = (stamp.instant.seconds + stamp.style.offset()) % DAY == 0;
            stamp.instant.seconds += if self.read_start(text).is_some() { 0 } else { is_midnight.then_some(DAY)? };
            Some(stamp)
        })
    }

    fn read_within_day(&self, text: &[u8]) -> Option<Stamp> {
        let (stamp, rest) = self.read_start(text)?;
        let is_whole = match &self.end {
            Some((format, _)) => BrokenDownTime::parse(format, rest).is_ok(),
            None => rest.is_empty(),
        };
        is_whole.then_some(stamp)
    }

    /// The time that `text` starts with, and the rest of it.
    pub(crate) fn read_start<'a>(&self, text: &'a [u8]) -> Option<(Stamp, &'a [u8])> {
        let (mut parts, length) = BrokenDownTime::parse_prefix(&self.format, text).ok()?;
        if let Some((year, first_month)) = self.first_month {
            let is_next_year = parts.month().is_some_and(|month| month < first_month);
            parts.set_year(Some(year.checked_add(is_next_year.into())?)).ok()?;
        }
        let time = if parts.hour().is_some() { parts.to_time().ok()? } else { Time::midnight() };
        let date = match (parts.year(), parts.month(), parts.day(), parts.day_of_year()) {
            (None, None, None, None) => parts.hour().map(|_| None)?,
            (Some(year), month, None, None) => Some(Date::new(year, month.unwrap_or(1), 1).ok()?),
            _ => Some(parts.to_date().ok()?),
        };
        let offset = parts.offset().map(Offset::seconds).or(self.format.ends_with('Z').then_some(0));
        let east = offset.unwrap_or(0);
        let style = TimeStyle {
            order: if date.is_some() { 0 } else { NO_DATE },
            is_west: east < 0,
            quarters: (east.abs() / QUARTER_HOUR) as u8,
            ..TimeStyle::iso(offset.is_some())
        };
        let seconds = date.map_or(0, days_of) * DAY + time.duration_since(Time::midnight()).as_secs() - i64::from(east);
        let nanos = time.subsec_nanosecond() as u32;
        let fraction =
            [0, 3, 6].into_iter().find(|&digits| nanos.is_multiple_of(10_u32.pow(9 - digits))).unwrap_or(9) as u8;
        let stamp = Stamp { instant: Instant { seconds, nanos }, style, needs_order: false, clock: 0..0, fraction };
        (date.is_some() || offset.is_none()).then_some((stamp, &text[length..]))
    }

    /// `offset` counts seconds east of UTC. `None` if the year is beyond ±9999.
    pub(crate) fn print(&self, time: Instant, offset: i64) -> Option<String> {
        let at = |later: u32| {
            let local = time.seconds.checked_add(offset + i64::from(later))?;
            let seconds = local.rem_euclid(DAY);
            let clock =
                Time::new((seconds / 3600) as i8, (seconds / 60 % 60) as i8, (seconds % 60) as i8, time.nanos as i32);
            let mut parts = BrokenDownTime::from(DateTime::from_parts(date_of(local.div_euclid(DAY))?, clock.ok()?));
            parts.set_offset(Offset::from_seconds(offset as i32).ok());
            Some(parts)
        };
        let mut text = at(0)?.to_string(&self.format).ok()?;
        if let Some((format, seconds)) = &self.end {
            at(*seconds)?.format(format, &mut text).ok()?;
        }
        Some(text)
    }
}
