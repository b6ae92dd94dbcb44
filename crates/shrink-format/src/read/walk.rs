//! From chunk to chunk: by the index in a file, and one after another in a stream.

use std::ops::Range;

use super::Reader;
pub(crate) use super::chunk::Chunk;
use super::source::Source;
use crate::layout::index::{ChunkSize, Index};
use crate::layout::{DIRECTORY_TAG, TRAILER_BYTES};
use crate::{Error, Result};

const INDEX: &str = "the index";
pub(crate) const ALL_ROWS: Range<u64> = 0..u64::MAX;

/// What a frame after the header holds.
pub(super) enum Record {
    Chunk(Chunk),
    Index(Index),
}

/// How far one pass over the chunks has come.
pub(crate) struct Walk {
    pub(crate) rows: Range<u64>,
    pub(super) passed: usize,
    /// The sizes of the chunks that were passed, which the index at the end of a stream has to match.
    seen: Vec<ChunkSize>,
    next_row: u64,
    /// Of the next chunk, from the end of the header.
    next_offset: u64,
}

impl Walk {
    /// Visits the chunks that hold any of `rows`, and the empty chunks among them.
    pub(crate) fn new(rows: Range<u64>) -> Self {
        Self { rows, passed: 0, seen: Vec::new(), next_row: 0, next_offset: 0 }
    }

    fn wants_next(&self, size: ChunkSize) -> bool {
        self.next_row >= self.rows.start || self.next_row + size.rows > self.rows.start
    }

    fn pass(&mut self, size: ChunkSize) {
        self.passed += 1;
        self.next_row += size.rows;
        self.next_offset += size.bytes;
    }
}

/// The index of a file of `file_bytes`, and its offset.
pub(super) fn read_index(source: &mut Source, header_bytes: u64, file_bytes: u64) -> Result<(Index, u64)> {
    let not_found = || Error::damaged(INDEX, "it is not at the end, so the file may have been cut short");
    let trailer = file_bytes.saturating_sub(TRAILER_BYTES);
    source.go_to(trailer);
    let start = trailer.checked_sub(source.length(INDEX)?).filter(|&start| start >= header_bytes);
    let start = start.ok_or_else(not_found)?;
    source.go_to(start);
    match source.frame(INDEX) {
        Ok(body) if source.position == trailer => Ok((Index::from_body(&body).ok_or_else(not_found)?, start)),
        Ok(_) | Err(Error::Damaged { .. }) => Err(not_found()),
        Err(error) => Err(error),
    }
}

fn index_mismatch() -> Error {
    Error::damaged(INDEX, "it does not match the chunks")
}

impl Reader<'_> {
    /// Reads the index, and checks that its chunks fill the space from the header on.
    pub(super) fn load_index(&mut self) -> Result<()> {
        self.file_bytes = self.source.total_bytes()?;
        let (Index { chunks: index, .. }, start) = read_index(&mut self.source, self.header_bytes, self.file_bytes)?;
        let end = index.iter().try_fold(self.header_bytes, |offset, size| offset.checked_add(size.bytes));
        if end != Some(start) || index.iter().any(|size| size.rows > self.schema.chunk_rows() as u64) {
            return Err(index_mismatch());
        }
        self.index = Some(index);
        Ok(())
    }

    pub(crate) fn next_chunk(&mut self, walk: &mut Walk) -> Result<Option<Chunk>> {
        if self.salvage.is_some() {
            return self.next_salvaged_chunk(walk);
        }
        while walk.next_row < walk.rows.end && !walk.rows.is_empty() {
            let listed = match self.index.as_ref().map(|index| index.get(walk.passed)) {
                Some(None) => break,
                Some(Some(&size)) if !walk.wants_next(size) => {
                    walk.pass(size);
                    continue;
                }
                listed => listed.flatten().copied(),
            };
            let start = self.header_bytes + walk.next_offset;
            let chunk = match self.record_at(start, walk.next_row)? {
                Record::Chunk(chunk) => chunk,
                Record::Index(index) if listed.is_none() && index.chunks == walk.seen => {
                    return self.end_stream(start).map(|()| None);
                }
                Record::Index(_) => return Err(index_mismatch()),
            };
            let bytes = chunk.first_block - start + chunk.directory.outer_bytes();
            let size = ChunkSize { rows: chunk.directory.rows, bytes };
            match listed {
                Some(listed) if listed != size => return Err(index_mismatch()),
                Some(_) => {}
                None => walk.seen.push(size),
            }
            let is_wanted = walk.wants_next(size);
            walk.pass(size);
            if is_wanted {
                return Ok(Some(chunk));
            }
        }
        Ok(None)
    }

    /// One of the chunks that the index lists.
    pub(crate) fn chunk(&mut self, number: usize) -> Result<Chunk> {
        let mut walk = Walk::new(ALL_ROWS);
        self.index.iter().flatten().take(number).for_each(|&size| walk.pass(size));
        self.next_chunk(&mut walk)?.ok_or_else(index_mismatch)
    }

    /// The index, or a checked directory of the rows from `first_row`.
    pub(super) fn record_at(&mut self, offset: u64, first_row: u64) -> Result<Record> {
        let place = format!("the chunk at byte {offset}, from row {first_row}");
        match self.any_record_at(offset, &place)? {
            Record::Chunk(chunk) if chunk.directory.first_row != first_row => {
                Err(Error::damaged(place, "it does not belong here"))
            }
            record => Ok(record),
        }
    }

    pub(super) fn any_record_at(&mut self, offset: u64, place: &str) -> Result<Record> {
        self.source.go_to(offset);
        let body = self.source.frame(place)?;
        if body.first() == Some(&DIRECTORY_TAG) {
            return Chunk::new(&self.schema, body, self.source.position, place).map(Record::Chunk);
        }
        // The checksum holds, so anything else is what some later writer meant.
        Index::from_body(&body).map(Record::Index).ok_or_else(|| Error::Unsupported(format!("content in {place}")))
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
