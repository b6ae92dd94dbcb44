use std::io::{BufWriter, Write};

use super::encode::EncodedChunk;
use crate::layout::frame::frame;
use crate::layout::index::{ChunkSize, Index};
use crate::layout::state::State;
use crate::layout::{MAGIC, write_directory, write_header};
use crate::{Info, Result, Schema};

/// Puts encoded chunks between a header and an index.
pub(crate) struct Sink<W: Write> {
    output: BufWriter<W>,
    /// The body of its frame.
    header: Vec<u8>,
    index: Vec<ChunkSize>,
    info: Info,
}

impl<W: Write> Sink<W> {
    /// Writes in the format that `schema` came from.
    pub(crate) fn new(output: W, schema: Schema) -> Result<Self> {
        let header = write_header(&schema)?;
        Self::with_header(output, schema, header)
    }

    /// `header` is the body of a frame that holds `schema`.
    pub(crate) fn with_header(output: W, schema: Schema, header: Vec<u8>) -> Result<Self> {
        let start = [&MAGIC[..], &[schema.version as u8], &State::AtRest.to_bytes(), &frame(&header)?].concat();
        let mut sink = Self::resume(output, schema, header, Vec::new(), 0);
        sink.put(&start)?;
        Ok(sink)
    }

    /// Goes on after the chunks of `index`, which end at `offset`. Of those, the final [`Info`] has only the totals.
    pub(crate) fn resume(output: W, schema: Schema, header: Vec<u8>, index: Vec<ChunkSize>, offset: u64) -> Self {
        let rows = index.iter().map(|size| size.rows).sum();
        let info = Info { rows, chunks: index.len() as u64, bytes: offset, ..Info::new(schema) };
        Self { output: BufWriter::new(output), header, index, info }
    }

    pub(crate) fn write(&mut self, mut chunk: EncodedChunk) -> Result<()> {
        chunk.directory.first_row = self.info.rows;
        let body = write_directory(&self.info.schema, &chunk.directory, &chunk.blocks)?;
        self.write_with_directory(&chunk, &body)
    }

    /// `body` is that of a frame that holds the chunk's directory.
    pub(crate) fn write_with_directory(&mut self, chunk: &EncodedChunk, body: &[u8]) -> Result<()> {
        let start = self.info.bytes;
        self.info.add(&chunk.directory, body.len() as u64);
        self.put(&frame(body)?)?;
        chunk.directory.outer_blocks().try_for_each(|(id, _)| self.put(&chunk.blocks[&id]))?;
        self.index.push(ChunkSize { rows: chunk.directory.rows, bytes: self.info.bytes - start });
        Ok(())
    }

    pub(crate) fn finish(mut self) -> Result<(W, Info)> {
        let index = Index::new(std::mem::take(&mut self.index), std::mem::take(&mut self.header));
        let index = frame(&index.to_body()?)?;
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
