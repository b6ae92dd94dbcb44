//! Counts, extremes and means, overall or for each interval.

use std::collections::BTreeMap;
use std::ops::Range;

use super::tally::{Figures, Tally};
use crate::layout::directory::Directory;
use crate::model::values::with_numbers;
use crate::pipeline::Pipeline;
use crate::read::decode::Fetched;
use crate::read::parts::within;
use crate::read::time_range::TimeRange;
use crate::read::walk::Walk;
use crate::{Batch, Clock, Column, DataType, Error, Grouping, Level, Reader, Result, Selection, Summary, Values};

/// The figures of some rows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Group {
    /// The row or the time at which the group's interval starts, and 0 for [`Grouping::All`].
    pub start: i128,
    /// How many of the selected rows are in it.
    pub rows: u64,
    /// One for each chosen column.
    pub columns: Vec<Figures>,
}

/// By the start of the group: its rows, and a tally for each column.
#[derive(Default)]
struct Totals(BTreeMap<i128, (u64, Vec<Tally>)>);

impl Totals {
    fn add(&mut self, start: i128, rows: u64, tallies: Vec<Tally>) {
        if let Some((total_rows, totals)) = self.0.get_mut(&start) {
            *total_rows += rows;
            totals.iter_mut().zip(&tallies).for_each(|(total, tally)| total.merge(tally));
        } else {
            self.0.insert(start, (rows, tallies));
        }
    }

    fn merge(&mut self, other: Self) {
        other.0.into_iter().for_each(|(start, (rows, tallies))| self.add(start, rows, tallies));
    }
}

/// The work on one chunk that its summaries cannot answer for.
struct Job {
    fetched: Fetched,
    /// The first targets are the chosen columns. The clocks come after them.
    shown: usize,
    rows: Range<usize>,
    time_range: Option<TimeRange>,
    grouping: Grouping,
}

impl Job {
    fn run(self) -> Result<Totals> {
        let (Fetched { directory, targets, .. }, batch) = (&self.fetched, self.fetched.decode(Batch::default())?);
        let times = |clock: &Clock| {
            targets.iter().rposition(|&(column, _)| column == clock.column).map(|at| &batch.columns[at])
        };
        let runs = match self.time_range.as_ref().and_then(|time_range| Some((time_range, times(&time_range.clock)?))) {
            Some((time_range, times)) => time_range.runs(times, self.rows),
            None => vec![self.rows],
        };
        let mut totals = Totals::default();
        let mut add = |start: i128, rows: Range<usize>| {
            let tally = |(column, &(number, layers)): (&Column, &(usize, usize))| {
                let (entry, missing) = (&directory.columns[number], column.missing.as_ref());
                let missing = missing.map(|mask| &mask[rows.clone()]);
                let summary = with_numbers!(&column.values, all => Summary::of_numbers(&all[rows.clone()], missing));
                let limits = entry.summary.range.filter(|_| !matches!(column.values, Values::Text(_)));
                Tally::new(&summary, entry.levels[layers].error, limits)
            };
            totals.add(start, rows.len() as u64, batch.columns.iter().zip(&targets[..self.shown]).map(tally).collect());
        };
        for run in runs {
            self.grouping.cut(run, directory.first_row, self.grouping.clock().and_then(times), &mut add);
        }
        Ok(totals)
    }
}

impl Reader<'_> {
    /// The figures of the selected rows' original values, for each group that has rows, in order.
    ///
    /// A chunk that lies wholly in one group is answered from its summaries. The others are decoded at the selection's
    /// level, so [`Level::Base`] is quickest and a finer one gives narrower intervals.
    ///
    /// ```
    /// use shrink_format::{Bound, Grouping, Level, Options, Reader, Selection, compress};
    ///
    /// let file = compress(&[3.0, 1.0, 4.0, 1.0, 5.0], &Options::default().bounds([Bound::new(0.5)?]))?;
    /// let selection = Selection::default().rows(0..3).level(Level::Base);
    /// let groups = Reader::new(std::io::Cursor::new(file))?.stats(&selection, &Grouping::All)?;
    /// let max = groups[0].columns[0].max.expect("there are values");
    /// assert!(max.low.to_f64() <= 4.0 && 4.0 <= max.high.to_f64());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn stats(&mut self, selection: &Selection, grouping: &Grouping) -> Result<Vec<Group>> {
        let chosen = selection.resolve(self.schema())?;
        if let Some(clock) = grouping.clock()
            && matches!(clock.field(self.schema())?.data_type, DataType::F32 | DataType::F64)
        {
            return Err(Error::invalid("rows can be grouped only by timestamps or integers"));
        }
        let mut totals = Totals::default();
        if matches!(grouping, Grouping::All) {
            totals.add(0, 0, vec![Tally::default(); chosen.len()]);
        }
        let mut decoding = Pipeline::new(self.schema().chunk_rows() * (chosen.len() + 1));
        let mut walk = Walk::new(selection.rows.clone());
        while let Some(chunk) = self.next_chunk(&mut walk)? {
            let directory = &chunk.directory;
            let rows = within(&directory.row_range(), &selection.rows);
            let time_range = selection.time_range.clone().filter(|time_range| !time_range.holds_all(directory));
            if rows.is_empty() || time_range.as_ref().is_some_and(|time_range| !time_range.may_hold_any(directory)) {
                continue;
            }
            let is_whole = time_range.is_none() && rows.len() as u64 == directory.rows;
            if let Some(start) = grouping.only_group(directory).filter(|_| is_whole) {
                let summarised = self.summarised(directory, &chosen, start)?;
                // In line with the rest, so that the order of the additions does not depend on the threads.
                decoding.push_done(Ok(summarised));
            } else {
                let mut columns = chosen.clone();
                for clock in time_range.iter().map(|time_range| &time_range.clock).chain(grouping.clock()) {
                    clock.include(&mut columns, self.schema());
                }
                let fetched = self.fetch_columns(chunk, &columns, false)?;
                let job = Job { fetched, shown: chosen.len(), rows, time_range, grouping: grouping.clone() };
                decoding.push_heavy(job.fetched.side_memory, move || job.run());
            }
            while let Some(done) = decoding.pop_if_full() {
                totals.merge(done?);
            }
        }
        while let Some(done) = decoding.pop() {
            totals.merge(done?);
        }
        let group = |(start, (rows, tallies)): (i128, (u64, Vec<Tally>))| Group {
            start,
            rows,
            columns: tallies.iter().map(Tally::figures).collect(),
        };
        Ok(totals.0.into_iter().map(group).collect())
    }

    fn summarised(&self, directory: &Directory, chosen: &[(usize, Level)], start: i128) -> Result<Totals> {
        let tally = |&(column, level): &(usize, Level)| {
            let (field, entry) = (&self.schema().fields[column], &directory.columns[column]);
            // A level that the file lacks is refused whether or not this chunk needs it.
            level.layers(field, entry)?;
            Ok(Tally::new(&entry.summary, 0.0, entry.summary.range.filter(|_| field.data_type != DataType::Text)))
        };
        let tallies = chosen.iter().map(tally).collect::<Result<_>>()?;
        Ok(Totals(BTreeMap::from([(start, (directory.rows, tallies))])))
    }
}
