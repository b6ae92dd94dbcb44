//! Choosing rows by their time.

use std::cmp::Ordering;
use std::ops::Range;

use crate::layout::directory::Directory;
use crate::{Clock, Column, Scalar};

/// The rows whose time is at least `from` and less than `to`.
#[derive(Clone, Debug)]
pub(crate) struct TimeRange {
    pub(crate) clock: Clock,
    pub(crate) from: Option<Scalar>,
    pub(crate) to: Option<Scalar>,
}

impl TimeRange {
    fn has_begun(&self, value: Scalar) -> bool {
        self.from.is_none_or(|from| value.compare(from).is_some_and(Ordering::is_ge))
    }

    fn has_not_ended(&self, value: Scalar) -> bool {
        self.to.is_none_or(|to| value.compare(to).is_some_and(Ordering::is_lt))
    }

    pub(crate) fn may_hold_any(&self, directory: &Directory) -> bool {
        let summary = &directory.columns[self.clock.column].summary;
        summary.finite() + summary.fills > 0
            && self.clock.extent(summary).is_none_or(|(first, last)| self.has_begun(last) && self.has_not_ended(first))
    }

    pub(crate) fn holds_all(&self, directory: &Directory) -> bool {
        let summary = &directory.columns[self.clock.column].summary;
        summary.finite() == summary.rows
            && self.clock.extent(summary).is_some_and(|(first, last)| self.has_begun(first) && self.has_not_ended(last))
    }

    /// The runs of `rows` that are in this range, given the [`Clock::times`].
    pub(crate) fn runs(&self, column: &Column, rows: Range<usize>) -> Vec<Range<usize>> {
        let holds = |time| self.has_begun(time) && self.has_not_ended(time);
        runs_of(rows.filter(|&row| self.clock.time(column, row).is_some_and(holds)))
    }
}

pub(super) fn runs_of(rows: impl Iterator<Item = usize>) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for row in rows {
        match runs.last_mut() {
            Some(run) if run.end == row => run.end += 1,
            _ => runs.push(row..row + 1),
        }
    }
    runs
}
