//! A file's column of times.

use anyhow::{Result, bail, ensure};
use shrink_format::{Clock, Schema, TimeUnit};
use shrink_table::{DateOrder, TimeAxis};

use super::{Moment, SECOND, Zone, date_time};
use crate::failure::Usage;

#[derive(Clone)]
pub(crate) struct Timeline {
    pub(crate) axis: TimeAxis,
    /// The nanoseconds in one unit of the column.
    pub(crate) tick: i128,
    /// The one to read and show times in. `None` if the file's times have none.
    pub(crate) zone: Option<Zone>,
}

impl Timeline {
    /// `None` if the file has no times. `zone` takes the place of the file's own.
    pub(crate) fn of(schema: &Schema, dates: Option<DateOrder>, zone: Option<&Zone>) -> Result<Option<Self>> {
        let Some(axis) = shrink_table::time_axis(schema, dates)? else { return Ok(None) };
        let tick = match axis.unit {
            TimeUnit::Second => SECOND,
            TimeUnit::Millisecond => 1_000_000,
            TimeUnit::Microsecond => 1_000,
            TimeUnit::Nanosecond => 1,
        };
        let zone = match (&axis.zone, zone) {
            (None, None) => None,
            (None, Some(_)) => bail!(Usage("the file's times have no zone: leave out --zone".to_owned())),
            (Some(_), Some(zone)) => Some(zone.clone()),
            (Some(name), None) => {
                Some(name.parse().map_err(|_| Usage(format!("the file's zone {name:?} is unknown: give --zone")))?)
            }
        };
        Ok(Some(Self { axis, tick, zone }))
    }

    /// A clock that tells `key` of each row's instant.
    pub(crate) fn clock_of(&self, key: impl Fn(&Self, i128) -> i64 + Send + Sync + 'static) -> Clock {
        let timeline = self.clone();
        let instant = move |stored| key(&timeline, i128::from(timeline.axis.instant(stored)) * timeline.tick);
        Clock::from(self.axis.column).corrected(instant)
    }

    pub(crate) fn wall(&self, instant: i128) -> i128 {
        self.zone.as_ref().map_or(instant, |zone| zone.wall(instant))
    }

    pub(crate) fn instant(&self, wall: i128) -> i128 {
        self.zone.as_ref().map_or(wall, |zone| zone.instant(wall))
    }

    /// How far wall times are ahead of instants, if that never changes.
    pub(crate) fn fixed_offset(&self) -> Option<i128> {
        self.zone.as_ref().map_or(Some(0), Zone::fixed_offset)
    }

    /// The first tick that is not before `moment`.
    pub(crate) fn ticks(&self, moment: Moment) -> Result<i128> {
        let instant = match moment {
            Moment::Wall(wall) => self.instant(wall),
            Moment::Unix(instant) => instant,
            Moment::Instant(instant) => {
                let refusal = "the file's times have no zone: give --from and --to without an offset";
                ensure!(self.zone.is_some(), Usage(refusal.to_owned()));
                instant
            }
        };
        Ok((instant + self.tick - 1).div_euclid(self.tick))
    }

    /// ISO 8601, as `--from` takes it. Outside the calendar it is the number of ticks.
    pub(crate) fn show(&self, ticks: i128) -> String {
        let shown = match &self.zone {
            Some(zone) => zone.show(ticks * self.tick),
            None => date_time(ticks * self.tick).map(|time| time.to_string()),
        };
        shown.unwrap_or_else(|| ticks.to_string())
    }
}
