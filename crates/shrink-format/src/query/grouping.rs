use std::num::NonZeroU64;
use std::ops::Range;

use crate::layout::directory::Directory;
use crate::{Clock, Column, Scalar};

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
}

impl Grouping {
    pub(super) fn clock(&self) -> Option<&Clock> {
        if let Self::Time { clock, .. } = self { Some(clock) } else { None }
    }

    /// The interval that holds a row or a time.
    fn interval(&self, place: i128) -> Range<i128> {
        let (width, origin) = match *self {
            Self::All => return 0..i128::MAX,
            Self::Rows(width) => (i128::from(width.get()), 0),
            Self::Time { width, origin, .. } => (i128::from(width.get()), i128::from(origin)),
        };
        let start = place.saturating_sub(place.saturating_sub(origin).rem_euclid(width));
        start..start.saturating_add(width)
    }

    /// The start of the group that has all of a chunk's rows, if the directory shows that there is one.
    pub(super) fn only_group(&self, directory: &Directory) -> Option<i128> {
        let (first, last) = match self.clock().map(|clock| (clock, &directory.columns[clock.column].summary)) {
            None => (directory.first_row.into(), i128::from(directory.row_range().end) - 1),
            Some((clock, summary)) => match clock.extent(summary).filter(|_| summary.finite() == summary.rows)? {
                (Scalar::Integer(first), Scalar::Integer(last)) => (first, last),
                _ => return None,
            },
        };
        Some(self.interval(first)).filter(|interval| interval.contains(&last)).map(|interval| interval.start)
    }

    /// Cuts `run` wherever its group changes.
    pub(super) fn cut(
        &self,
        mut run: Range<usize>,
        first_row: u64,
        times: Option<&Column>,
        mut take: impl FnMut(i128, Range<usize>),
    ) {
        let place = |row: usize| match self.clock().zip(times).map(|(clock, times)| clock.time(times, row)) {
            None => Some(i128::from(first_row) + row as i128),
            Some(Some(Scalar::Integer(time))) => Some(time),
            Some(_) => None,
        };
        while let Some((start, first)) = run.find_map(|row| Some((row, place(row)?))) {
            let interval = self.interval(first);
            let is_outside = |&row: &usize| place(row).is_none_or(|place| !interval.contains(&place));
            run.start = match times {
                Some(_) => run.clone().find(is_outside).unwrap_or(run.end),
                None => start + (interval.end - first).min((run.end - start) as i128) as usize,
            };
            take(interval.start, start..run.start);
        }
    }
}
