//! The stretches of rows that are beyond a threshold.

use std::cmp::Ordering;
use std::ops::Range;

use super::estimate::Estimate;
use crate::model::values::with_numbers;
use crate::read::parts::within;
use crate::read::walk::{Chunk, Walk};
use crate::{Batch, Clock, Column, DataType, Element, Error, Level, Reader, Result, Scalar, Selection};

/// What [`Reader::crossings`] looks for. An infinity can be beyond it; NaN and missing values never are.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Threshold {
    /// Values greater than this.
    Above(Scalar),
    /// Values less than this.
    Below(Scalar),
}

/// Consecutive rows whose original values are, or may be, beyond a threshold.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stretch {
    /// The column's number in the schema.
    pub column: usize,
    /// Never empty.
    pub rows: Range<u64>,
    /// Whether each of the rows is beyond the threshold. Otherwise the file cannot tell for any of them.
    pub is_certain: bool,
    /// The time of the first row, if a clock was given and the row has one.
    pub first_time: Option<Scalar>,
    /// The same for the last row.
    pub last_time: Option<Scalar>,
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Within,
    Beyond,
    Open,
}

impl Threshold {
    /// For a value from `low` to `high`.
    #[inline]
    fn judge(self, low: Scalar, high: Scalar) -> Verdict {
        let (limit, side, near, far) = match self {
            Self::Above(limit) => (limit, Ordering::Greater, low, high),
            Self::Below(limit) => (limit, Ordering::Less, high, low),
        };
        match [near, far].map(|end| end.compare(limit) == Some(side)) {
            [true, _] => Verdict::Beyond,
            [_, true] => Verdict::Open,
            _ => Verdict::Within,
        }
    }

    /// Decides what it can of the open rows, from values within `error` of originals that lie within `limits`.
    fn narrow(self, verdicts: &mut [Verdict], column: &Column, error: f64, limits: Option<(Scalar, Scalar)>) {
        let of_finite = limits.map_or(Verdict::Open, |(least, greatest)| self.judge(least, greatest));
        with_numbers!(&column.values, numbers => {
            for (row, verdict) in verdicts.iter_mut().enumerate().filter(|(_, verdict)| **verdict == Verdict::Open) {
                let Estimate { value, low, high } = Estimate::around(numbers[row].to_scalar(), error);
                *verdict = match of_finite {
                    _ if column.is_missing(row) => Verdict::Within,
                    Verdict::Within | Verdict::Beyond if value.to_f64().is_finite() => of_finite,
                    _ => self.judge(low, high),
                };
            }
        });
    }
}

impl Reader<'_> {
    /// Every stretch of the selected rows that is beyond `threshold`, by column and then by row. None is missed.
    ///
    /// In each chunk the summary is tried first, then the base, then one layer after another for as long as a row is
    /// undecided, up to the selection's level. A `clock` adds times to the stretches. The input cannot be a stream.
    pub fn crossings(
        &mut self,
        selection: &Selection,
        threshold: Threshold,
        clock: Option<&Clock>,
    ) -> Result<Vec<Stretch>> {
        let chosen = selection.resolve(self.schema())?;
        clock.map(|clock| clock.field(self.schema())).transpose()?;
        let mut fields = chosen.iter().map(|&(column, _)| &self.schema().fields[column]);
        if let Some(field) = fields.find(|field| field.data_type == DataType::Text) {
            return Err(Error::invalid(format_args!("column {:?} holds text, which has no threshold", field.name)));
        }
        let (mut found, mut walk) = (vec![Vec::new(); chosen.len()], Walk::new(selection.rows.clone()));
        while let Some(chunk) = self.next_chunk(&mut walk)? {
            let (directory, mut times) = (&chunk.directory, None);
            let rows = within(&directory.row_range(), &selection.rows);
            let runs = match selection.time_range.as_ref().filter(|time_range| !time_range.holds_all(directory)) {
                Some(time_range) if !time_range.may_hold_any(directory) => continue,
                Some(time_range) => time_range.runs(&self.times(&chunk, &time_range.clock)?, rows),
                None => vec![rows],
            };
            for (&(column, level), stretches) in chosen.iter().zip(&mut found) {
                let (verdicts, mut row) = (self.verdicts(&chunk, column, level, threshold, &runs)?, 0);
                for same in verdicts.chunk_by(PartialEq::eq) {
                    let (first, last) = (row, row + same.len() - 1);
                    row += same.len();
                    if same[0] == Verdict::Within {
                        continue;
                    }
                    if let (Some(clock), None) = (clock, &times) {
                        times = Some(self.times(&chunk, clock)?);
                    }
                    let [first_time, last_time] = [first, last].map(|row| clock?.time(times.as_ref()?, row));
                    let rows = directory.first_row + first as u64..directory.first_row + row as u64;
                    let is_certain = same[0] == Verdict::Beyond;
                    extend(stretches, Stretch { column, rows, is_certain, first_time, last_time });
                }
            }
        }
        Ok(found.concat())
    }

    /// One for each row of the chunk, or none at all if its summary rules it out. Only `runs` are looked at.
    fn verdicts(
        &mut self,
        chunk: &Chunk,
        column: usize,
        level: Level,
        threshold: Threshold,
        runs: &[Range<usize>],
    ) -> Result<Vec<Verdict>> {
        let (field, entry) = (&self.schema().fields[column], &chunk.directory.columns[column]);
        let (levels, summary) = (usize::from(field.always_exact)..=level.layers(field, entry)?, entry.summary);
        let first = match summary.range.map_or(Verdict::Within, |(least, greatest)| threshold.judge(least, greatest)) {
            Verdict::Within if summary.non_finite == 0 => return Ok(Vec::new()),
            Verdict::Beyond if summary.finite() == summary.rows => Verdict::Beyond,
            _ => Verdict::Open,
        };
        let mut verdicts = vec![Verdict::Within; summary.rows as usize];
        runs.iter().for_each(|run| verdicts[run.clone()].fill(first));
        for layers in levels {
            if !verdicts.contains(&Verdict::Open) {
                break;
            }
            let values = self.column(chunk, column, layers)?;
            threshold.narrow(&mut verdicts, &values, entry.levels[layers].error, summary.range);
        }
        Ok(verdicts)
    }

    fn times(&mut self, chunk: &Chunk, clock: &Clock) -> Result<Column> {
        self.column(chunk, clock.column, self.schema().fields[clock.column].bounds.len())
    }

    fn column(&mut self, chunk: &Chunk, column: usize, layers: usize) -> Result<Column> {
        let fetched = self.fetch_targets(chunk.clone(), vec![(column, layers)], false)?;
        Ok(fetched.decode(Batch::default())?.columns.remove(0))
    }
}

/// Joins a stretch that goes on from the chunk before.
fn extend(stretches: &mut Vec<Stretch>, next: Stretch) {
    match stretches.last_mut() {
        Some(last) if last.rows.end == next.rows.start && last.is_certain == next.is_certain => {
            (last.rows.end, last.last_time) = (next.rows.end, next.last_time);
        }
        _ => stretches.push(next),
    }
}
