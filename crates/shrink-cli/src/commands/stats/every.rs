//! The argument of `--every`.

use std::num::NonZeroU64;
use std::str::FromStr;

use anyhow::Result;
use shrink_format::Grouping;

use crate::failure::Usage;
use crate::time::{DAY, FIRST_MONDAY, HOUR, MINUTE, SECOND, Timeline, month_of, start_of_month};

const WEEK: i128 = 7 * DAY;
const MONTHS_A_YEAR: NonZeroU64 = NonZeroU64::new(12).unwrap();

#[derive(Clone, Copy)]
pub(super) enum Every {
    Rows(NonZeroU64),
    Nanoseconds(i128),
    Months(NonZeroU64),
}

impl FromStr for Every {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let usage = "give a whole number of ns, us, ms, s, min, h, d, w, mo or y, such as 15min, or a number of rows";
        let (count, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
        let count: NonZeroU64 = count.parse().map_err(|_| usage)?;
        let unit = match unit.trim() {
            "" | "rows" => return Ok(Self::Rows(count)),
            "mo" | "month" | "months" => return Ok(Self::Months(count)),
            "y" | "year" | "years" => return Ok(Self::Months(count.saturating_mul(MONTHS_A_YEAR))),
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
        Ok(Self::Nanoseconds(unit * i128::from(count.get())))
    }
}

impl Every {
    /// `timeline` is called only for intervals of time.
    pub(super) fn grouping(self, timeline: impl FnOnce() -> Result<Option<Timeline>>) -> Result<Grouping> {
        let timeline = || -> Result<Timeline> {
            let refusal = "the file has no time column: give --every a bare number of rows";
            Ok(timeline()?.ok_or_else(|| Usage(refusal.to_owned()))?)
        };
        Ok(match self {
            Self::Rows(rows) => Grouping::Rows(rows),
            Self::Nanoseconds(span) => by_span(span, &timeline()?)?,
            // Months differ in length, so their clock counts them.
            Self::Months(width) => {
                let clock = timeline()?.clock_of(|timeline, instant| month_of(timeline.wall(instant)));
                Grouping::Time { clock, width, origin: 0 }
            }
        })
    }

    /// The time at which a group starts, if it is one of time.
    pub(super) fn start_time(self, start: i128, timeline: &Timeline) -> Option<String> {
        let ticks = match self {
            Self::Rows(_) => return None,
            Self::Nanoseconds(_) => start,
            Self::Months(_) => timeline.instant(start_of_month(start as i64)?) / timeline.tick,
        };
        Some(timeline.show(ticks))
    }
}

/// Intervals that are aligned to wall time, and whose groups start at their first tick.
fn by_span(span: i128, timeline: &Timeline) -> Result<Grouping> {
    let tick = timeline.tick;
    let width = u64::try_from(span / tick).ok().and_then(NonZeroU64::new).filter(|_| span % tick == 0);
    let width = width.ok_or_else(|| Usage("--every does not fit the unit of the file's times".to_owned()))?;
    let origin = if span % WEEK == 0 { FIRST_MONDAY } else { 0 };
    if let Some(offset) = timeline.fixed_offset() {
        return Ok(Grouping::Time { clock: timeline.axis.clock(), width, origin: ((origin - offset) / tick) as i64 });
    }
    let clock = timeline.clock_of(move |timeline, instant| {
        let wall = timeline.wall(instant);
        let elapsed = (wall - origin).rem_euclid(span);
        // When the clocks go back, the repeated hour is another interval, whereas the day is just longer.
        let start = if span <= HOUR { instant - elapsed } else { timeline.instant(wall - elapsed) };
        i64::try_from(start / tick).unwrap_or(i64::MIN)
    });
    Ok(Grouping::Time { clock, width: NonZeroU64::MIN, origin: 0 })
}
