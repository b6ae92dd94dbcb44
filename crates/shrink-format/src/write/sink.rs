use std::io::{BufWriter, Write};

use super::encode::EncodedChunk;
use crate::layout::frame::{frame, serialize};
use crate::layout::header::Header;
use crate::layout::state::State;
use crate::layout::{ChunkSize, Index, MAGIC, Record, VERSION};
use crate::{Info, Result, Schema};

/// Puts encoded chunks between a header and an index.
pub(crate) struct Sink<W: Write> {
    output: BufWriter<W>,
    index: Vec<ChunkSize>,
    info: Info,
}

impl<W: Write> Sink<W> {
    pub(crate) fn new(output: W, schema: Schema) -> Result<Self> {
        let header = frame(&Header::new(&schema)?)?;
        let mut sink = Self::resume(output, schema, Vec::new(), 0);
        [&MAGIC[..], &[VERSION], &State::AtRest.to_bytes(), &header]
            .into_iter()
            .try_for_each(|bytes| sink.put(bytes))?;
        Ok(sink)
    }

    /// Goes on after the chunks of `index`, which end at `offset`. Of those, the final [`Info`] has only the totals.
    pub(crate) fn resume(output: W, schema: Schema, index: Vec<ChunkSize>, offset: u64) -> Self {
        let (rows, chunks) = (index.iter().map(|size| size.rows).sum(), index.len() as u64);
        Self { output: BufWriter::new(output), index, info: Info { rows, chunks, bytes: offset, ..Info::new(schema) } }
    }

    pub(crate) fn write(&mut self, EncodedChunk { mut directory, blocks }: EncodedChunk) -> Result<()> {
        let (start, rows) = (self.info.bytes, directory.rows);
        directory.first_row = self.info.rows;
        self.info.add(&directory);
        self.put(&frame(&Record::Chunk(directory))?)?;
        blocks.iter().try_for_each(|block| self.put(block))?;
        self.index.push(ChunkSize { rows, bytes: self.info.bytes - start });
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<(W, Info)> {
        let header = serialize(&Header::new(&self.info.schema)?)?;
        let index = frame(&Record::Index(Index::new(std::mem::take(&mut self.index), header)))?;
        self.put(&index)?;
        self.put(&(index.len() as u32).to_le_bytes())?;
        self.output.flush()?;
        Ok((self.output.into_inner().map_err(|error| error.into_error())?, self.info))
    }

    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.info.bytes += bytes.len() as u64;
        Ok(self.output.write_all(bytes)?)
    }
}
