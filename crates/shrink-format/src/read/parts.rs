use std::ops::Range;

use super::Reader;
use super::decode::Fetched;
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
    /// The rows of `batch` that the selection asked for.
    pub wanted: Range<usize>,
    /// For each column of `batch`, the largest error of its values.
    pub errors: Vec<f64>,
}

impl Part {
    /// The wanted rows, without notes.
    pub fn into_wanted(self) -> Batch {
        let mut columns = self.batch.columns;
        for column in &mut columns {
            column.values.keep(self.wanted.clone());
            column.missing = column.missing.take().map(|mask| mask[self.wanted.clone()].iter().by_vals().collect());
            column.notes = Notes::default();
        }
        Batch::new(columns)
    }

    fn decode(fetched: &Fetched, rows: Range<u64>, spare: Batch) -> Result<Self> {
        let directory = &fetched.directory;
        let within = |row: u64| row.saturating_sub(directory.first_row).min(directory.rows) as usize;
        let errors = fetched.targets.iter().map(|&(column, layers)| directory.columns[column].levels[layers].error);
        Ok(Self {
            first_row: directory.first_row,
            batch: fetched.decode(spare)?,
            wanted: within(rows.start)..within(rows.end),
            errors: errors.collect(),
        })
    }
}

/// The chunks of a [`Selection`] in order, decoded a few ahead. It ends after the first error.
pub struct Parts<'r, 'a> {
    reader: &'r mut Reader<'a>,
    /// `None` once there is nothing more to fetch.
    walk: Option<Walk>,
    columns: Vec<(usize, Level)>,
    notes: bool,
    decoding: Pipeline<Result<Part>>,
    spare: Batch,
}

impl<'r, 'a> Parts<'r, 'a> {
    pub(super) fn new(reader: &'r mut Reader<'a>, selection: &Selection) -> Result<Self> {
        let columns = selection.resolve(&reader.schema)?;
        let decoding = Pipeline::new(reader.schema.chunk_rows() * columns.len());
        let walk = Some(Walk::new(selection.rows.clone()));
        Ok(Self { reader, walk, columns, notes: selection.notes, decoding, spare: Batch::default() })
    }

    /// Takes back a batch that is no longer needed, to decode a later chunk into its memory.
    pub fn recycle(&mut self, batch: Batch) {
        self.spare = batch;
    }

    fn start_next(&mut self, mut walk: Walk) -> Result<()> {
        if let Some(chunk) = self.reader.next_chunk(&mut walk)? {
            self.reader.check_decoded_size(chunk.directory.rows, self.columns.iter().map(|&(column, _)| column))?;
            let fetched = self.reader.fetch_columns(chunk, &self.columns, self.notes)?;
            let (rows, spare) = (walk.rows.clone(), std::mem::take(&mut self.spare));
            self.decoding.push(move || Part::decode(&fetched, rows, spare));
            self.walk = Some(walk);
        }
        Ok(())
    }
}

impl Iterator for Parts<'_, '_> {
    type Item = Result<Part>;

    fn next(&mut self) -> Option<Result<Part>> {
        while let Some(walk) = self.walk.take_if(|_| !self.decoding.is_full()) {
            if let Err(error) = self.start_next(walk) {
                // In line behind the intact chunks before it.
                self.decoding.push(|| Err(error));
            }
        }
        let part = self.decoding.pop()?;
        if part.is_err() {
            (self.walk, self.decoding) = (None, Pipeline::new(0));
        }
        Some(part)
    }
}
