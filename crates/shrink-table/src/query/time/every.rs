//! Intervals of rows, of time and of the calendar.

use std::num::NonZeroU64;
use std::ops::Range;
use std::str::FromStr;
use std::sync::Arc;

use shrink_format::{Calendar, Grouping};

use super::calendar::{DAY, FIRST_MONDAY, HOUR, MINUTE, SECOND, WEEK, month_of, round_down, start_of_month};
use super::{Timeline, Zone};
use crate::support::message::message;
use crate::{Cause, Result, Setting};

const MONTHS_A_YEAR: NonZeroU64 = NonZeroU64::new(12).unwrap();

/// The length of the intervals that rows are grouped into, parsed from text such as `15min`, `1d`, `3mo`, or `1000`
/// for rows.
///
/// Intervals follow the clocks of the zone, so a day may have 23 or 25 hours. Those of an hour or less keep a repeated
/// hour apart. Weeks start on Monday, and all else is counted from the start of 1970.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Every(Length);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Length {
    Rows(NonZeroU64),
    Nanoseconds(i128),
    Months(NonZeroU64),
}

impl FromStr for Every {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        let usage = "give a whole number of ns, us, ms, s, min, h, d, w, mo or y, such as 15min, or a number of rows";
        let (count, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
        let count: NonZeroU64 = count.parse().map_err(|_| usage)?;
        let unit = match unit.trim() {
            "" | "rows" => return Ok(Self(Length::Rows(count))),
            "mo" | "month" | "months" => return Ok(Self(Length::Months(count))),
            "y" | "year" | "years" => return Ok(Self(Length::Months(count.saturating_mul(MONTHS_A_YEAR)))),
            "ns" => 1,
            "us" | "µs" => 1_000,
            "ms" => 1_000_000,
            "s" | "sec" => SECOND,
            "m" | "min" => MINUTE,
            "h" | "hour" | "hours" => HOUR,
            "d" | "day" | "days" => DAY,
            "w" | "week" | "weeks" => WEEK,
            _ => return Err(usage),
        };
        Ok(Self(Length::Nanoseconds(unit * i128::from(count.get()))))
    }
}

impl Every {
    /// Whether the intervals are of time, so that a group starts at a tick. Otherwise it starts at a row.
    pub fn is_time(self) -> bool {
        !matches!(self.0, Length::Rows(_))
    }

    pub(crate) fn grouping(self, timeline: Option<&Timeline>) -> Result<Grouping> {
        let no_times = || {
            Cause::NoTime.with(message!["the file has no time column: give ", Setting::Every, " a bare number of rows"])
        };
        match self.0 {
            Length::Rows(rows) => Ok(Grouping::Rows(rows)),
            Length::Nanoseconds(span) => by_span(span, timeline.ok_or_else(no_times)?),
            Length::Months(count) => {
                let timeline = timeline.ok_or_else(no_times)?;
                let months = Months { timeline: timeline.clone(), count: count.get().into() };
                Ok(Grouping::Calendar { clock: timeline.axis().clock(), calendar: Arc::new(months) })
            }
        }
    }
}

fn by_span(span: i128, timeline: &Timeline) -> Result<Grouping> {
    let tick = timeline.tick;
    let width = u64::try_from(span / tick).ok().and_then(NonZeroU64::new).filter(|_| span % tick == 0);
    let width = width.ok_or_else(|| {
        Cause::BadSetting.with(message![Setting::Every, " does not fit the unit of the file's times"])
    })?;
    let origin = if span % WEEK == 0 { FIRST_MONDAY } else { 0 };
    let clock = timeline.axis().clock();
    Ok(match timeline.zone().filter(|zone| zone.fixed_offset().is_none()) {
        Some(zone) => {
            Grouping::Calendar { clock, calendar: Arc::new(Spans { zone: zone.clone(), tick, span, origin }) }
        }
        None => Grouping::Time { clock, width, origin: (timeline.instant(origin) / tick) as i64 },
    })
}

/// Intervals of one length on the clocks of a zone whose offset changes.
#[derive(Debug)]
struct Spans {
    zone: Zone,
    tick: i128,
    span: i128,
    origin: i128,
}

impl Calendar for Spans {
    fn interval(&self, ticks: i128) -> Range<i128> {
        let instant = ticks * self.tick;
        let wall = self.zone.wall(instant);
        let wall_start = round_down(wall, self.span, self.origin);
        let instants = if self.span <= HOUR {
            // A change of the clocks ends the interval, which keeps a repeated hour apart.
            let start = instant - (wall - wall_start);
            let limits = self.zone.same_offset(instant);
            start.max(limits.start)..(start + self.span).min(limits.end)
        } else {
            holding(instant, |step| self.zone.first_instant(wall_start + step * self.span))
        };
        instants.start / self.tick..instants.end / self.tick
    }
}

#[derive(Debug)]
struct Months {
    timeline: Timeline,
    count: i128,
}

impl Calendar for Months {
    fn interval(&self, ticks: i128) -> Range<i128> {
        let tick = self.timeline.tick;
        let instant = ticks * tick;
        let first_month = round_down(month_of(self.timeline.wall(instant)).into(), self.count, 0);
        let border = |step: i128| {
            let month = first_month + step * self.count;
            match (i64::try_from(month).ok().and_then(start_of_month), self.timeline.zone()) {
                (Some(wall), Some(zone)) => zone.first_instant(wall),
                (Some(wall), None) => wall,
                // The first and the last interval of the calendar take all times beyond it.
                (None, _) if month < 0 => i128::from(i64::MIN) * tick,
                (None, _) => (i128::from(i64::MAX) + 1) * tick,
            }
        };
        let instants = holding(instant, border);
        instants.start / tick..instants.end / tick
    }
}

/// The interval between two successive borders that holds `instant`. Border 0 is the one that its wall time follows.
/// Once the clocks have gone back, later borders may have passed already.
fn holding(instant: i128, border: impl Fn(i128) -> i128) -> Range<i128> {
    let passed = (1..).take_while(|&step| border(step) <= instant).last().unwrap_or(0);
    border(passed).min(instant)..border(passed + 1)
}
