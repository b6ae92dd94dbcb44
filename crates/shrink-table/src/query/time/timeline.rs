//! A file's times, in the zone that they are read and shown in.

use std::ops::RangeInclusive;

use shrink_format::{Schema, TimeUnit};

use super::calendar::{DAY, HOUR, SECOND, date_time, round_down};
use super::moment::Meaning;
use super::{Moment, Zone};
use crate::source::text::{DateOrder, TimeAxis, time_axis};
use crate::support::message::message;
use crate::{Cause, Error, Result, Setting};

/// The times of a file's rows, and the zone that they are read and shown in.
#[derive(Clone, Debug)]
pub struct Timeline {
    axis: TimeAxis,
    /// The nanoseconds in one tick.
    pub(super) tick: i128,
    zone: Option<Zone>,
}

impl Timeline {
    /// The timeline of a file, or `None` if it has no times. `zone` takes the place of the file's own.
    ///
    /// # Errors
    ///
    /// [`Error::Options`] if the dates could be day-first or month-first and `dates` does not say, if `zone` is given
    /// for times that have none, or if the file's own zone is unknown and none is given.
    pub fn of(schema: &Schema, dates: Option<DateOrder>, zone: Option<&Zone>) -> Result<Option<Self>> {
        Self::find(schema, dates, zone).map_err(Error::into_sentence)
    }

    pub(crate) fn find(schema: &Schema, dates: Option<DateOrder>, zone: Option<&Zone>) -> Result<Option<Self>> {
        let Some(axis) = time_axis(schema, dates)? else { return Ok(None) };
        let tick = match axis.unit {
            TimeUnit::Second => SECOND,
            TimeUnit::Millisecond => 1_000_000,
            TimeUnit::Microsecond => 1_000,
            TimeUnit::Nanosecond => 1,
        };
        let unknown = |name| {
            Cause::BadSetting.with(message![format!("the file's zone {name:?} is unknown: give "), Setting::Zone])
        };
        let zone = match (&axis.zone, zone) {
            (None, None) => None,
            (None, Some(_)) => {
                return Err(Cause::BadSetting
                    .with(message!["the file's times have no zone: leave out ", Setting::Zone])
                    .into());
            }
            (Some(_), Some(zone)) => Some(zone.clone()),
            (Some(name), None) => Some(name.parse().map_err(|_| unknown(name))?),
        };
        Ok(Some(Self { axis, tick, zone }))
    }

    /// Where the times are stored, and their unit.
    pub fn axis(&self) -> &TimeAxis {
        &self.axis
    }

    /// The zone in force, or `None` if the file's times have none.
    pub fn zone(&self) -> Option<&Zone> {
        self.zone.as_ref()
    }

    /// ISO 8601, which parses as a [`Moment`]. Outside the calendar it is the number of ticks.
    pub fn show(&self, ticks: i128) -> String {
        let time = ticks.saturating_mul(self.tick);
        let shown = match &self.zone {
            Some(zone) => zone.show(time),
            None if self.axis.is_time_of_day() && time >= 0 => {
                date_time(time).map(|clock| format!("{:02}:{}", time / HOUR, clock.strftime("%M:%S%.f")))
            }
            None => date_time(time).map(|time| time.to_string()),
        };
        shown.unwrap_or_else(|| ticks.to_string())
    }

    pub(super) fn wall(&self, instant: i128) -> i128 {
        self.zone.as_ref().map_or(instant, |zone| zone.wall(instant))
    }

    pub(super) fn instant(&self, wall: i128) -> i128 {
        self.zone.as_ref().map_or(wall, |zone| zone.instant(wall))
    }

    /// The first tick that is not before `instant`.
    pub(super) fn ticks_from(&self, instant: i128) -> i128 {
        (instant + self.tick - 1).div_euclid(self.tick)
    }

    /// The first tick that is not before `moment`.
    ///
    /// `span` gives the first and the last tick of the file, if they can be known. It is called only for a moment that
    /// means nothing without them.
    pub(crate) fn ticks(
        &self,
        moment: Moment,
        span: impl FnOnce() -> Result<Option<RangeInclusive<i128>>>,
    ) -> Result<i128> {
        let instants = || -> Result<_> { Ok(span()?.map(|span| span.start() * self.tick..=span.end() * self.tick)) };
        let instant = match moment.0 {
            Meaning::TimeOfDay(time) if self.axis.is_time_of_day() => self.instant(time),
            // Such times are stored as those of 1 January 1970.
            Meaning::Wall(wall) if self.axis.is_time_of_day() && !(0..=DAY).contains(&wall) => {
                return Err(unfit_limits("the file's times have no date", "as times of day, such as 08:02"));
            }
            Meaning::Instant(_) if self.zone.is_none() => {
                return Err(unfit_limits("the file's times have no zone", "without an offset"));
            }
            Meaning::Wall(wall) => self.instant(wall),
            Meaning::Instant(instant) | Meaning::Unix(instant) => instant,
            Meaning::TimeOfDay(time) => match instants()?.and_then(|instants| self.only_day(&instants)) {
                Some(midnight) => self.instant(midnight + time),
                None => return Err(unfit_limits("the file is not known to lie within one day", "with a date")),
            },
            Meaning::WallOrUnix { wall, unix } => self.choose(self.instant(wall), unix, instants()?)?,
        };
        Ok(self.ticks_from(instant))
    }

    /// The wall time at which the day of all `instants` starts. Loggers often end a day with the next midnight.
    fn only_day(&self, instants: &RangeInclusive<i128>) -> Option<i128> {
        let midnight = round_down(self.wall(*instants.start()), DAY, 0);
        (self.wall(*instants.end()) <= midnight + DAY).then_some(midnight)
    }

    /// Of two readings of the same digits, the only one that lies among the file's `instants`.
    fn choose(&self, date: i128, unix: i128, instants: Option<RangeInclusive<i128>>) -> Result<i128> {
        let is_in_file = |instant| instants.as_ref().is_some_and(|instants| instants.contains(&instant));
        match [date, unix].map(is_in_file) {
            [true, false] => Ok(date),
            [false, true] => Ok(unix),
            _ => {
                let [date, counted] = [date, unix].map(|instant| self.show(self.ticks_from(instant)));
                let digits = unix / SECOND;
                let question = format!("is {digits} the hour {date}, or the Unix time {counted}?");
                Err(Cause::Ambiguous.with(format!("{question} Give one of those, or @{digits}")).into())
            }
        }
    }
}

fn unfit_limits(fact: &str, manner: &str) -> Error {
    Cause::BadSetting.with(message![fact, ": give ", Setting::From, " and ", Setting::To, " ", manner]).into()
}
