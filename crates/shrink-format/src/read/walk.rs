//! From chunk to chunk: by the index in a file, and one after another in a stream.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Reader;
use super::source::Source;
use crate::layout::directory::{BlockId, Directory};
use crate::layout::{ChunkSize, Record, TRAILER_BYTES};
use crate::{Error, Result};

const INDEX: &str = "the index";
pub(crate) const ALL_ROWS: Range<u64> = 0..u64::MAX;

pub(crate) type Blocks = BTreeMap<BlockId, Vec<u8>>;

/// A chunk whose directory has been read and checked.
pub(crate) struct Chunk {
    pub(crate) directory: Directory,
    first_block: u64,
}

/// How far one pass over the chunks has come.
pub(crate) struct Walk {
    pub(crate) rows: Range<u64>,
    passed: Vec<ChunkSize>,
    next_row: u64,
    /// Of the next chunk, from the end of the header.
    next_offset: u64,
}

impl Walk {
    /// Visits the chunks that hold any of `rows`, and the empty chunks among them.
    pub(crate) fn new(rows: Range<u64>) -> Self {
        Self { rows, passed: Vec::new(), next_row: 0, next_offset: 0 }
    }

    fn wants_next(&self, size: ChunkSize) -> bool {
        self.next_row >= self.rows.start || self.next_row + size.rows > self.rows.start
    }

    fn pass(&mut self, size: ChunkSize) {
        self.passed.push(size);
        self.next_row += size.rows;
        self.next_offset += size.bytes;
    }
}

/// Reads the index of a file of `file_bytes`, and checks that its chunks fill the space from the header on.
pub(super) fn read_index(source: &mut Source, file_bytes: u64, chunk_rows: u64) -> Result<Vec<ChunkSize>> {
    let header_end = source.position;
    let not_found = || Error::damaged(INDEX, "it is not at the end, so the file may have been cut short");
    let trailer = file_bytes.saturating_sub(TRAILER_BYTES);
    source.go_to(trailer, INDEX)?;
    let start =
        trailer.checked_sub(source.length(INDEX)?).filter(|&start| start >= header_end).ok_or_else(not_found)?;
    source.go_to(start, INDEX)?;
    let index = match source.frame(INDEX) {
        Ok(Record::Index(index)) if source.position == trailer => index,
        Ok(_) | Err(Error::Damaged { .. }) => return Err(not_found()),
        Err(error) => return Err(error),
    };
    let end = index.iter().try_fold(header_end, |offset, size| offset.checked_add(size.bytes));
    if end != Some(start) || index.iter().any(|size| size.rows > chunk_rows) {
        return Err(index_mismatch());
    }
    Ok(index)
}

fn index_mismatch() -> Error {
    Error::damaged(INDEX, "it does not match the chunks")
}

impl Reader<'_> {
    pub(crate) fn next_chunk(&mut self, walk: &mut Walk) -> Result<Option<Chunk>> {
        while walk.next_row < walk.rows.end && !walk.rows.is_empty() {
            let listed = match self.index.as_ref().map(|index| index.get(walk.passed.len())) {
                Some(None) => break,
                Some(Some(&size)) if !walk.wants_next(size) => {
                    walk.pass(size);
                    continue;
                }
                listed => listed.flatten().copied(),
            };
            let start = self.header_bytes + walk.next_offset;
            let place = format!("the chunk at byte {start}, from row {}", walk.next_row);
            self.source.go_to(start, &place)?;
            let directory = match self.source.frame(&place)? {
                Record::Chunk(directory) => directory,
                Record::Index(index) if listed.is_none() && index == walk.passed => {
                    return self.end_stream(start).map(|()| None);
                }
                Record::Index(_) => return Err(index_mismatch()),
            };
            if directory.columns.iter().any(|entry| entry.flags != 0) {
                return Err(Error::Unsupported(format!("flag in {place}")));
            }
            if directory.first_row != walk.next_row || !directory.fits(&self.schema) {
                return Err(Error::damaged(place, "it does not belong here"));
            }
            let first_block = self.source.position;
            let size = ChunkSize { rows: directory.rows, bytes: first_block - start + directory.block_bytes() };
            if listed.is_some_and(|listed| listed != size) {
                return Err(index_mismatch());
            }
            let is_wanted = walk.wants_next(size);
            walk.pass(size);
            if is_wanted {
                return Ok(Some(Chunk { directory, first_block }));
            }
        }
        Ok(None)
    }

    /// Reads and checks the blocks that are wanted, and no others.
    pub(crate) fn fetch(&mut self, chunk: &Chunk, is_wanted: impl Fn(BlockId) -> bool) -> Result<Blocks> {
        let (mut blocks, mut offset) = (Blocks::new(), chunk.first_block);
        for (id, extent) in chunk.directory.blocks() {
            if is_wanted(id) {
                let place = chunk.directory.place(&self.schema, id);
                self.source.go_to(offset, &place)?;
                blocks.insert(id, self.source.block(extent, &place)?);
            }
            offset += extent.bytes;
        }
        Ok(blocks)
    }

    fn end_stream(&mut self, index_start: u64) -> Result<()> {
        let index_bytes = self.source.position - index_start;
        if self.source.length(INDEX)? != index_bytes || !self.source.up_to(1)?.is_empty() {
            return Err(Error::damaged(INDEX, "the file does not end with it"));
        }
        self.file_bytes = self.source.position;
        Ok(())
    }
}
