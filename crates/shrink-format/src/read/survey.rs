//! The calls that visit every chunk once.

use std::ops::Range;

use shrink_residual::BlockRef;

use super::Reader;
use super::walk::{ALL_ROWS, Chunk, Walk};
use crate::layout::directory::BlockId;
use crate::pipeline::Pipeline;
use crate::{Error, Info, Result, Segment, Summary};

impl Reader<'_> {
    /// Adds up the chunks' directories, and reads no block.
    pub fn info(&mut self) -> Result<Info> {
        self.survey(|_, _| Ok(()))
    }

    /// Checks every byte of the file against its checksum, and decodes every level of every column.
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

    /// The rows of each chunk, with a column's summary there. It reads no block.
    pub fn summaries(&mut self, column: usize) -> Result<Vec<(Range<u64>, Summary)>> {
        self.schema.field(column)?;
        let mut summaries = Vec::new();
        self.survey(|_, chunk| {
            summaries.push((chunk.directory.row_range(), chunk.directory.columns[column].summary));
            Ok(())
        })?;
        Ok(summaries)
    }

    /// The lines of a column's base, with rows counted from the start of the file.
    pub fn segments(&mut self, column: usize) -> Result<Vec<Segment>> {
        self.schema.field(column)?;
        let (mut segments, base) = (Vec::new(), BlockId::Level { column, level: 0 });
        self.survey(|reader, chunk| {
            let (blocks, directory) = (reader.fetch(&chunk, |id| id == base)?, &chunk.directory);
            reader.check_chunk_size(reader.value_bytes(directory.rows, [column].into_iter()), &blocks)?;
            let block = BlockRef::new(directory.columns[column].levels[0].extent.codec, &blocks[&base]);
            let lines = shrink_residual::segments(block, directory.rows as usize)
                .map_err(|error| Error::decoding(directory.place(&reader.schema, base), error))?;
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
            info.add(&chunk.directory);
            visit(self, chunk)?;
        }
        Ok(Info { bytes: self.file_bytes, ..info })
    }
}
