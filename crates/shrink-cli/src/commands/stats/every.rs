//! The argument of `--every`.

use std::num::NonZeroU64;
use std::str::FromStr;

use anyhow::Result;
use shrink_format::{Grouping, Schema};
use shrink_table::DateOrder;

use crate::Usage;
use crate::time::{DAY, FIRST_MONDAY, SECOND, Timeline, month_of, start_of_month};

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
            "y" | "year" | "years" => {
                return NonZeroU64::new(count.get().saturating_mul(12)).map(Self::Months).ok_or(usage);
            }
            "ns" => 1,
            "us" | "µs" => 1_000,
            "ms" => 1_000_000,
            "s" | "sec" => SECOND,
            "m" | "min" => 60 * SECOND,
            "h" | "hour" | "hours" => 3600 * SECOND,
            "d" | "day" | "days" => DAY,
            "w" | "week" | "weeks" => 7 * DAY,
            _ => return Err(usage),
        };
        Ok(Self::Nanoseconds(unit * i128::from(count.get())))
    }
}

impl Every {
    pub(super) fn grouping(self, schema: &Schema, dates: Option<DateOrder>) -> Result<Grouping> {
        let timeline = || -> Result<Timeline> {
            let refusal = "the file has no time column: give --every a bare number of rows";
            Ok(Timeline::of(schema, dates)?.ok_or_else(|| Usage(refusal.to_owned()))?)
        };
        Ok(match self {
            Self::Rows(rows) => Grouping::Rows(rows),
            Self::Nanoseconds(span) => {
                let Timeline { clock, tick, .. } = timeline()?;
                let width = u64::try_from(span / tick).ok().and_then(NonZeroU64::new).filter(|_| span % tick == 0);
                let width =
                    width.ok_or_else(|| Usage("--every does not fit the unit of the file's times".to_owned()))?;
                let origin = if span % (7 * DAY) == 0 { FIRST_MONDAY / tick } else { 0 };
                Grouping::Time { clock, width, origin: origin as i64 }
            }
            // Months differ in length, so their clock counts them.
            Self::Months(width) => {
                let Timeline { axis, clock, tick, .. } = timeline()?;
                let month = move |stored| month_of(i128::from(axis.instant(stored)) * tick);
                Grouping::Time { clock: clock.corrected(month), width, origin: 0 }
            }
        })
    }

    /// The time at which a group starts, if it is one of time.
    pub(super) fn start_time(self, start: i128, timeline: &Timeline) -> Option<String> {
        match self {
            Self::Rows(_) => None,
            Self::Nanoseconds(_) => Some(timeline.show(start)),
            Self::Months(_) => Some(timeline.show(start_of_month(start as i64)? / timeline.tick)),
        }
    }
}
