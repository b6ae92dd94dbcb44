use std::ops::Range;

use super::Reader;
use super::decode::Fetched;
use super::keys::KeyFilter;
use super::time_range::TimeRange;
use super::walk::Walk;
use crate::pipeline::Pipeline;
use crate::{Batch, Level, Notes, Result, Selection};

/// The chosen columns of one chunk.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// The number in the file of the batch's first row.
    pub first_row: u64,
    /// All rows of the chunk, since that is what its notes refer to.
    pub batch: Batch,
    /// The runs of rows of `batch` that the selection asked for, in order. None is empty, but there may be none.
    pub wanted: Vec<Range<usize>>,
    /// For each column of `batch`, the largest error of its values.
    pub errors: Vec<f64>,
}

impl Part {
    /// The wanted rows, without notes.
    pub fn into_wanted(self) -> Batch {
        let mut columns = self.batch.columns;
        for column in &mut columns {
            column.values.keep(&self.wanted);
            let rows = self.wanted.iter().flat_map(Range::clone);
            column.missing = column.missing.take().map(|mask| rows.map(|row| mask[row]).collect());
            column.notes = Notes::default();
        }
        Batch::new(columns)
    }

    /// Keeps the first `shown` targets. The columns of `time_range` and `keys` are among the targets.
    fn decode(
        fetched: &Fetched,
        shown: usize,
        rows: Range<u64>,
        time_range: Option<TimeRange>,
        keys: Option<KeyFilter>,
        spare: Batch,
    ) -> Result<Self> {
        let Fetched { directory, targets, .. } = fetched;
        let mut batch = fetched.decode(spare)?;
        let rows = within(&directory.row_range(), &rows);
        let decoded = |wanted: usize| {
            let place = targets.iter().rposition(|&(column, _)| column == wanted);
            &batch.columns[place.expect("the deciding columns were included")]
        };
        let mut wanted = match time_range {
            Some(time_range) => time_range.runs(&time_range.clock.times(decoded), rows),
            None => Some(rows).filter(|rows| !rows.is_empty()).into_iter().collect(),
        };
        if let Some(keys) = keys {
            wanted = keys.narrow(decoded(keys.column), wanted);
        }
        batch.columns.truncate(shown);
        let errors = targets[..shown].iter().map(|&(column, layers)| directory.columns[column].levels[layers].error);
        Ok(Self { first_row: directory.first_row, batch, wanted, errors: errors.collect() })
    }
}

/// Those of `rows` that are in `chunk`, counted from its start.
pub(crate) fn within(chunk: &Range<u64>, rows: &Range<u64>) -> Range<usize> {
    let place = |row: u64| (row.clamp(chunk.start, chunk.end) - chunk.start) as usize;
    place(rows.start)..place(rows.end)
}

/// The chunks of a [`Selection`] in order, decoded a few ahead. It ends after the first error.
pub struct Parts<'r, 'a> {
    reader: &'r mut Reader<'a>,
    /// `None` once there is nothing more to fetch.
    walk: Option<Walk>,
    columns: Vec<(usize, Level)>,
    time_range: Option<TimeRange>,
    keys: Option<KeyFilter>,
    notes: bool,
    decoding: Pipeline<Result<Part>>,
    spare: Batch,
}

impl<'r, 'a> Parts<'r, 'a> {
    pub(super) fn new(reader: &'r mut Reader<'a>, selection: &Selection) -> Result<Self> {
        let columns = selection.resolve(&reader.schema)?;
        let decoding = Pipeline::new(reader.schema.chunk_rows() * columns.len());
        let Selection { time_range, keys, notes, .. } = selection.clone();
        let walk = Some(Walk::new(selection.rows.clone()));
        Ok(Self { reader, walk, columns, time_range, keys, notes, decoding, spare: Batch::default() })
    }

    /// Takes back a batch that is no longer needed, to decode a later chunk into its memory.
    pub fn recycle(&mut self, batch: Batch) {
        self.spare = batch;
    }

    fn start_next(&mut self, mut walk: Walk) -> Result<()> {
        let Some(chunk) = self.reader.next_chunk(&mut walk)? else { return Ok(()) };
        let rows = walk.rows.clone();
        let time_range = self.time_range.clone().filter(|time_range| !time_range.holds_all(&chunk.directory));
        if time_range.as_ref().is_none_or(|time_range| time_range.may_hold_any(&chunk.directory)) {
            let (mut columns, shown) = (self.columns.clone(), self.columns.len());
            time_range.iter().for_each(|time_range| time_range.clock.include(&mut columns, &self.reader.schema));
            let keys = self.keys.clone();
            keys.iter().for_each(|keys| keys.include(&mut columns));
            if let Some(fetched) = self.reader.fetch_or_salvage(chunk, &columns, self.notes)? {
                let spare = std::mem::take(&mut self.spare);
                self.decoding.push_heavy(fetched.side_memory, move || {
                    Part::decode(&fetched, shown, rows, time_range, keys, spare)
                });
            }
        }
        self.walk = Some(walk);
        Ok(())
    }
}

impl Iterator for Parts<'_, '_> {
    type Item = Result<Part>;

    fn next(&mut self) -> Option<Result<Part>> {
        while let Some(walk) = self.walk.take_if(|_| !self.decoding.is_full()) {
            if let Err(error) = self.start_next(walk) {
                // In line behind the intact chunks before it.
                self.decoding.push_done(Err(error));
            }
        }
        let part = self.decoding.pop()?;
        if part.is_err() {
            (self.walk, self.decoding) = (None, Pipeline::new(0));
        }
        Some(part)
    }
}
