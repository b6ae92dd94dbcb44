//! The stretches of rows that are beyond a threshold.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::Range;

use super::approximation::Approximation;
use super::estimate::Estimate;
use super::scan::{ChunkRows, Coverage, Scan};
use crate::model::values::with_numbers;
use crate::read::chunk::Chunk;
use crate::read::walk::Walk;
use crate::{Batch, Clock, DataType, Element, Error, Key, Level, Reader, Result, Scalar, Selection, Summary};

/// What [`Reader::crossings`] looks for. An infinity can be beyond it; NaN, missing rows and fill values never are.
///
/// For a column of `f32`, the limit is first rounded to that type, so that a value which prints as the limit is not
/// beyond it.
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
    /// The value that its rows have in the column of keys, if there is one.
    pub key: Option<Key>,
    /// From its first row to after its last. With a `key`, rows of other keys may lie in between.
    pub rows: Range<u64>,
    /// How many rows it has, which is at least one.
    pub count: u64,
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
    Undecided,
}

impl Threshold {
    fn in_type(self, data_type: &DataType) -> Self {
        let round = |limit: Scalar| match limit.to_f64() as f32 {
            // A limit that the type cannot come near would change its meaning.
            narrow if *data_type == DataType::F32 && narrow.is_finite() && narrow != 0.0 => narrow.to_scalar(),
            _ => limit,
        };
        match self {
            Self::Above(limit) => Self::Above(round(limit)),
            Self::Below(limit) => Self::Below(round(limit)),
        }
    }

    /// For a value from `low` to `high`.
    #[inline]
    fn judge(self, low: Scalar, high: Scalar) -> Verdict {
        let (limit, side, near, far) = match self {
            Self::Above(limit) => (limit, Ordering::Greater, low, high),
            Self::Below(limit) => (limit, Ordering::Less, high, low),
        };
        match [near, far].map(|end| end.compare(limit) == Some(side)) {
            [true, _] => Verdict::Beyond,
            [_, true] => Verdict::Undecided,
            _ => Verdict::Within,
        }
    }

    /// What a chunk's summary says of all its rows.
    fn judge_summary(self, summary: &Summary) -> Verdict {
        match summary.range.map_or(Verdict::Within, |(least, greatest)| self.judge(least, greatest)) {
            Verdict::Within if summary.non_finite == 0 => Verdict::Within,
            Verdict::Beyond if summary.finite() == summary.rows => Verdict::Beyond,
            _ => Verdict::Undecided,
        }
    }

    /// Decides what it can of the undecided rows. The error of a row is also at most its `largest_error`.
    fn narrow(self, verdicts: &mut [Verdict], values: &Approximation, largest_error: impl Fn(usize) -> f64) {
        let of_readings = values.limits.map_or(Verdict::Undecided, |(least, greatest)| self.judge(least, greatest));
        with_numbers!(&values.column.values, numbers => {
            for span in &values.spans {
                for row in span.rows.clone() {
                    if verdicts[row] != Verdict::Undecided {
                        continue;
                    }
                    let value = numbers[row].to_scalar();
                    let is_fill = values.fills.as_ref().is_some_and(|fills| fills[row]);
                    verdicts[row] = if values.column.is_missing(row) || is_fill {
                        Verdict::Within
                    } else if of_readings != Verdict::Undecided && value.to_f64().is_finite() {
                        of_readings
                    } else {
                        let Estimate { low, high, .. } = span.accuracy.at_most(largest_error(row)).around(value);
                        self.judge(low, high)
                    };
                }
            }
        });
    }
}

/// The search of one column.
struct Search<'a> {
    column: usize,
    level: Level,
    threshold: Threshold,
    scan: &'a Scan,
    /// Gives the times of a chunk, which are read only where it has a stretch.
    timing: &'a Scan,
    /// The stretches that may go on in the next chunk.
    unfinished: BTreeMap<Option<Key>, Stretch>,
}

impl Reader<'_> {
    /// Every stretch of the selected rows that is beyond `threshold`, by column and then by row. None is missed.
    ///
    /// In each chunk the summary is tried first, then the base, then one layer after another for as long as a row is
    /// undecided, up to the selection's level. A `clock` adds times to the stretches. The input cannot be a stream.
    ///
    /// # Errors
    ///
    /// If a chosen column holds text, the selection or the clock does not fit the file, the file lacks the level, or a
    /// block that is needed is damaged.
    pub fn crossings(
        &mut self,
        selection: &Selection,
        threshold: Threshold,
        clock: Option<&Clock>,
    ) -> Result<Vec<Stretch>> {
        let mut stretches = Vec::new();
        self.for_each_stretch(selection, threshold, clock, None, |stretch| {
            stretches.push(stretch);
            Ok::<(), Error>(())
        })?;
        Ok(stretches)
    }

    /// Hands the stretches of [`Reader::crossings`] to `visit` as they end, so that memory does not grow with their
    /// number.
    ///
    /// The rows of each value of column `by` are a series of their own, whose stretches the other rows do not break.
    /// The default is the column of [`Selection::keys`].
    ///
    /// # Errors
    ///
    /// The first error of `visit`, and those of [`Reader::crossings`].
    pub fn for_each_stretch<E: From<Error>>(
        &mut self,
        selection: &Selection,
        threshold: Threshold,
        clock: Option<&Clock>,
        by: Option<usize>,
        mut visit: impl FnMut(Stretch) -> Result<(), E>,
    ) -> Result<(), E> {
        let schema = self.schema();
        let chosen = selection.resolve(schema)?;
        let mut fields = chosen.iter().map(|&(column, _)| &schema.fields[column]);
        if let Some(field) = fields.find(|field| field.data_type == DataType::Text) {
            return Err(
                Error::invalid(format_args!("column {:?} holds text, which has no threshold", field.name)).into()
            );
        }
        let scan = Scan::new(schema, selection, None, by.or(selection.keys.as_ref().map(|keys| keys.column)))?;
        let timing = Scan::new(schema, &Selection::default(), clock, None)?;
        for (column, level) in chosen {
            let threshold = threshold.in_type(&self.schema().fields[column].data_type);
            let mut search =
                Search { column, level, threshold, scan: &scan, timing: &timing, unfinished: BTreeMap::new() };
            let mut walk = Walk::new(selection.rows.clone());
            while let Some(chunk) = self.next_chunk(&mut walk)? {
                search.chunk(self, &chunk, &mut visit)?;
            }
            search.unfinished.into_values().try_for_each(&mut visit)?;
        }
        Ok(())
    }
}

impl Search<'_> {
    fn chunk<E: From<Error>>(
        &mut self,
        reader: &mut Reader<'_>,
        chunk: &Chunk,
        visit: &mut dyn FnMut(Stretch) -> Result<(), E>,
    ) -> Result<(), E> {
        let entry = &chunk.directory.columns[self.column];
        let field = &self.scan.schema.fields[self.column];
        let layers = self.level.layers(field, entry)?;
        let first_verdict = match self.scan.coverage(&chunk.directory) {
            Coverage::Nothing => Verdict::Within,
            _ if !self.scan.fills.agrees_with(field, &entry.summary) => Verdict::Undecided,
            _ => self.threshold.judge_summary(&entry.summary),
        };
        if first_verdict == Verdict::Within && self.unfinished.is_empty() {
            return Ok(());
        }
        let rows = self.scan.read(reader, chunk)?;
        let mut verdicts = vec![Verdict::Within; chunk.directory.rows as usize];
        rows.runs.iter().for_each(|run| verdicts[run.clone()].fill(first_verdict));
        self.decide(reader, chunk, layers, &rows, &mut verdicts)?;

        let has_stretches = verdicts.iter().any(|verdict| *verdict != Verdict::Within);
        let times = if has_stretches { Some(self.timing.read(reader, chunk)?) } else { None };
        let time = |row: usize| times.as_ref()?.time(row);
        let mut latest: Vec<_> = rows.keys.values.iter().map(|key| self.unfinished.remove(key)).collect();
        let mut start = 0;
        while let Some(&verdict) = verdicts.get(start) {
            let key = rows.keys.of_row(start);
            let is_other = |&row: &usize| verdicts[row] != verdict || rows.keys.of_row(row) != key;
            let end = (start..verdicts.len()).find(is_other).unwrap_or(verdicts.len());
            let is_certain = verdict == Verdict::Beyond;
            if let Some(ended) = latest[key].take_if(|it| verdict == Verdict::Within || it.is_certain != is_certain) {
                visit(ended)?;
            }
            if verdict != Verdict::Within {
                let first_row = chunk.directory.first_row + start as u64;
                let stretch = latest[key].get_or_insert_with(|| Stretch {
                    column: self.column,
                    key: rows.keys.values[key].clone(),
                    rows: first_row..first_row,
                    count: 0,
                    is_certain,
                    first_time: time(start),
                    last_time: None,
                });
                stretch.rows.end = chunk.directory.first_row + end as u64;
                stretch.count += (end - start) as u64;
                stretch.last_time = time(end - 1);
            }
            start = end;
        }
        self.unfinished.extend(latest.into_iter().flatten().map(|stretch| (stretch.key.clone(), stretch)));
        Ok(())
    }

    /// Reads one level after another, through `last_layer` or until no row is undecided.
    fn decide(
        &self,
        reader: &mut Reader<'_>,
        chunk: &Chunk,
        last_layer: usize,
        rows: &ChunkRows,
        verdicts: &mut [Verdict],
    ) -> Result<()> {
        if !verdicts.contains(&Verdict::Undecided) {
            return Ok(());
        }
        let field = &self.scan.schema.fields[self.column];
        let first_layer = self.scan.fills.least_layers(field, &chunk.directory.columns[self.column])?;
        for layers in first_layer..=last_layer.max(first_layer) {
            let fetched = reader.fetch_targets(chunk.clone(), vec![(self.column, layers)], false)?;
            // It has a layer in place of a base that the chunk lacks.
            let target = fetched.targets[0];
            let column = fetched.decode(Batch::default())?.columns.remove(0);
            let largest_errors = self.scan.largest_errors(target, &rows.keys);
            let values = Approximation::new(self.scan, rows, &fetched, target, column)?;
            self.threshold.narrow(verdicts, &values, |row| largest_errors[rows.keys.of_row(row)]);
            if !verdicts.contains(&Verdict::Undecided) {
                break;
            }
        }
        Ok(())
    }
}
