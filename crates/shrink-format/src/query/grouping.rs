//! Intervals of rows or of time.

use std::fmt::Debug;
use std::num::NonZeroU64;
use std::ops::Range;
use std::sync::Arc;

use crate::Clock;

/// How [`Reader::stats`](crate::Reader::stats) puts rows into groups.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Grouping {
    /// One group, even if it has no rows.
    All,
    /// Runs of this many rows, counted from the start of the file.
    Rows(NonZeroU64),
    /// Intervals of time, wherever their rows stand. Rows without a time are left out.
    Time {
        /// A column of timestamps or integers.
        clock: Clock,
        /// The length of an interval, in the clock's unit.
        width: NonZeroU64,
        /// A time at which an interval starts.
        origin: i64,
    },
    /// The same for intervals that differ in length, such as months.
    Calendar {
        /// A column of timestamps or integers.
        clock: Clock,
        /// Where the intervals start and end.
        calendar: Arc<dyn Calendar>,
    },
}

/// A division of time into intervals that do not overlap.
pub trait Calendar: Debug + Send + Sync {
    /// The interval that holds `time`, in the clock's unit.
    fn interval(&self, time: i128) -> Range<i128>;
}

impl Grouping {
    pub(super) fn clock(&self) -> Option<&Clock> {
        match self {
            Self::Time { clock, .. } | Self::Calendar { clock, .. } => Some(clock),
            Self::All | Self::Rows(_) => None,
        }
    }

    /// The interval that holds a row or a time.
    pub(super) fn interval(&self, place: i128) -> Range<i128> {
        let (width, origin) = match self {
            Self::All => return 0..i128::MAX,
            Self::Calendar { calendar, .. } => return calendar.interval(place),
            Self::Rows(width) => (i128::from(width.get()), 0),
            Self::Time { width, origin, .. } => (i128::from(width.get()), i128::from(*origin)),
        };
        let start = place.saturating_sub(place.saturating_sub(origin).rem_euclid(width));
        start..start.saturating_add(width)
    }

    /// Cuts `run` wherever its interval changes, and hands each piece over with the start of its interval.
    ///
    /// `place_of` gives a row's time, or its number in the file if there is no clock.
    pub(super) fn cut(
        &self,
        mut run: Range<usize>,
        place_of: impl Fn(usize) -> Option<i128>,
        mut take: impl FnMut(i128, Range<usize>),
    ) {
        while let Some((start, first)) = run.find_map(|row| Some((row, place_of(row)?))) {
            let interval = self.interval(first);
            let is_outside = |&row: &usize| place_of(row).is_none_or(|place| !interval.contains(&place));
            run.start = match self.clock() {
                Some(_) => run.clone().find(is_outside).unwrap_or(run.end),
                None => start + (interval.end - first).min((run.end - start) as i128) as usize,
            };
            take(interval.start, start..run.start);
        }
    }
}
