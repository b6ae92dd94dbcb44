//! The calls that visit every chunk once.

use std::ops::Range;

use shrink_residual::{BlockRef, Options, Series};

use super::Reader;
use super::chunk::Chunk;
use super::walk::{ALL_ROWS, Walk};
use crate::layout::directory::BlockId;
use crate::model::values::with_numbers;
use crate::pipeline::Pipeline;
use crate::{Batch, Column, Error, Info, Result, Segment, Summary};

impl Reader<'_> {
    /// Adds up the chunks' directories, and reads nothing else.
    ///
    /// # Errors
    ///
    /// If a directory is damaged, or the input fails.
    pub fn info(&mut self) -> Result<Info> {
        self.survey(|_, _| Ok(()))
    }

    /// Checks every byte of the file against its checksum, and decodes every level of every column.
    ///
    /// # Errors
    ///
    /// At the first damage, which the error places, and at a chunk that is over the [limit](Reader::limit).
    pub fn verify(&mut self) -> Result<Info> {
        let fields = &self.schema.fields;
        let mut checking = Pipeline::new(self.schema.chunk_rows() * fields.len());
        let levels = |column: usize| (0..=fields[column].bounds.len()).map(move |layers| (column, layers));
        // The base of a column that is always exact is never read by itself.
        let is_readable = |&(column, layers): &(usize, usize)| layers > 0 || !fields[column].always_exact;
        let targets: Vec<_> = (0..fields.len()).flat_map(levels).filter(is_readable).collect();
        let info = self.survey(|reader, chunk| {
            let fetched = reader.fetch_targets(chunk, targets.clone(), true)?;
            checking.push_heavy(fetched.side_memory, move || fetched.check());
            std::iter::from_fn(|| checking.pop_if_full()).collect()
        })?;
        std::iter::from_fn(|| checking.pop()).collect::<Result<()>>()?;
        Ok(info)
    }

    /// The rows of each chunk, with a column's summary there. It reads only the directories.
    ///
    /// # Errors
    ///
    /// As for [`Reader::info`], and if there is no such column.
    pub fn summaries(&mut self, column: usize) -> Result<Vec<(Range<u64>, Summary)>> {
        self.schema.field(column)?;
        let mut summaries = Vec::new();
        self.survey(|_, chunk| {
            summaries.push((chunk.directory.row_range(), chunk.directory.columns[column].summary));
            Ok(())
        })?;
        Ok(summaries)
    }

    /// The lines of a column's base, with rows counted from the start of the file. Where a chunk stores none, because
    /// it is small or coded by key, they are fitted to its finest values now.
    ///
    /// # Errors
    ///
    /// If there is no such column, or a block that is needed is damaged or over the [limit](Reader::limit).
    pub fn segments(&mut self, column: usize) -> Result<Vec<Segment>> {
        let always_exact = self.schema.field(column)?.always_exact;
        let mut segments = Vec::new();
        self.survey(|reader, chunk| {
            let fetched = reader.fetch_targets(chunk.clone(), vec![(column, 0)], false)?;
            let directory = &chunk.directory;
            let lines = match fetched.base_lines(column) {
                Some(base) => shrink_residual::segments(base, directory.rows as usize),
                None if always_exact => Ok(Vec::new()),
                None => {
                    let finest = (column, directory.columns[column].levels.len() - 1);
                    let batch = reader.fetch_targets(chunk.clone(), vec![finest], false)?.decode(Batch::default())?;
                    fit_lines(&batch.columns[0])
                }
            };
            let base = BlockId::Level { column, level: 0 };
            let lines = lines.map_err(|error| Error::decoding(directory.place(&reader.schema, base), error))?;
            let first = directory.first_row as usize;
            let shift =
                |line: Segment| Segment::new(first + line.rows.start..first + line.rows.end, line.origin, line.slope);
            segments.extend(lines.into_iter().map(shift));
            Ok(())
        })?;
        Ok(segments)
    }

    /// Visits every chunk, and adds them up.
    pub(crate) fn survey(&mut self, mut visit: impl FnMut(&mut Self, Chunk) -> Result<()>) -> Result<Info> {
        let (mut info, mut walk) = (Info::new(self.schema().clone()), Walk::new(ALL_ROWS));
        while let Some(chunk) = self.next_chunk(&mut walk)? {
            info.add(&chunk.directory, chunk.body.len() as u64);
            visit(self, chunk)?;
        }
        Ok(Info { bytes: self.file_bytes, ..info })
    }
}

fn fit_lines(column: &Column) -> shrink_residual::Result<Vec<Segment>> {
    let base = with_numbers!(&column.values, values => {
        let series = column.missing.iter().fold(Series::new(values), |series, mask| series.missing(mask));
        shrink_residual::encode(series, &[], &Options::default())?.base
    });
    shrink_residual::segments(BlockRef::new(base.codec, &base.bytes), column.values.len())
}
