//! Reading what is left of a damaged file.

use std::collections::BTreeMap;
use std::io::{Read, Seek};
use std::ops::Range;

use super::Reader;
use super::decode::Fetched;
use super::source::{Input, Source};
use super::walk::{Chunk, Walk, read_index};
use crate::layout::directory::Directory;
use crate::layout::frame::{FRAMING_BYTES, deserialize};
use crate::layout::header::Header;
use crate::layout::{ChunkSize, HEADER_OFFSET, MAGIC, Record};
use crate::{Error, Level, Result, Schema};

const WINDOW_BYTES: u64 = 1 << 16;
/// The length of a frame, and the tag of its record.
const OPENING_BYTES: usize = 5;
/// More than a directory spends on one level of a column, or on the rest of that column.
const MOST_ENTRY_BYTES: u64 = 256;

/// What a [salvaging](Reader::salvage) reader could not give as it was asked to.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Loss {
    /// The start of the file is damaged, though that itself cost no rows.
    Header,
    /// These rows were left out.
    Rows(Range<u64>),
    /// The end of the file is missing or damaged, and with it any rows from this one on.
    End(u64),
    /// These rows of a column came from a coarser level.
    #[non_exhaustive]
    Accuracy {
        /// Counted in the undamaged file.
        rows: Range<u64>,
        /// Its number in the schema.
        column: usize,
        /// The largest error of the level that was read.
        error: f64,
    },
}

pub(super) struct Salvage {
    is_header_intact: bool,
    /// The rows and the offset of each chunk whose directory is intact.
    chunks: Vec<(Range<u64>, u64)>,
    /// The rows that none of those chunks holds. The last gap reaches to `u64::MAX` if the index is gone.
    gaps: Vec<Range<u64>>,
    /// By first row and column, so that a second pass reports nothing twice.
    losses: BTreeMap<(u64, Option<usize>), Loss>,
    /// The rows of the current pass.
    wanted: Range<u64>,
}

impl Salvage {
    fn wanted_of(&self, rows: &Range<u64>) -> Option<Range<u64>> {
        Some(rows.start.max(self.wanted.start)..rows.end.min(self.wanted.end)).filter(|rows| !rows.is_empty())
    }

    fn lose(&mut self, lost: &Range<u64>) {
        if let Some(rows) = self.wanted_of(lost) {
            let loss = if lost.end == u64::MAX { Loss::End(rows.start) } else { Loss::Rows(rows.clone()) };
            self.losses.insert((rows.start, None), loss);
        }
    }
}

impl<'a> Reader<'a> {
    /// Opens a file that may be damaged or cut short. It needs the header, or the copy that large files have at
    /// their end.
    ///
    /// [`Reader::read`] then takes a coarser level where a fine one is damaged, and leaves out the chunks in which a
    /// chosen column has no intact level. [`Reader::losses`] tells what that came to.
    pub fn salvage(input: impl Read + Seek + Send + 'a) -> Result<Self> {
        let mut source = Source::new(Input::File(Box::new(input)));
        let (schema, is_header_intact) = find_header(&mut source)?;
        let mut reader = Self::after_header(source, schema);
        reader.file_bytes = reader.source.total_bytes()?;
        let (mut chunks, mut gaps, mut next_row) = (Vec::new(), Vec::new(), 0);
        let (mut expected, mut search_from) = (reader.header_bytes, reader.header_bytes);
        loop {
            // Bytes may have been lost or added, so the next directory can be anywhere after the last one.
            let found = match reader.directory_at(expected, next_row)? {
                Some(directory) => Some((expected, directory)),
                None => reader.search(search_from, next_row)?,
            };
            let Some((offset, directory)) = found else { break };
            gaps.push(next_row..directory.first_row);
            chunks.push((directory.row_range(), offset));
            (next_row, search_from) = (directory.row_range().end, reader.source.position);
            expected = search_from + directory.block_bytes();
        }
        let index = unless_damaged(read_index(&mut reader.source, reader.header_bytes, reader.file_bytes))?;
        let add = |rows: u64, size: &ChunkSize| rows.checked_add(size.rows);
        let rows = index.and_then(|(index, _)| index.chunks.iter().try_fold(0, add));
        gaps.push(next_row..rows.unwrap_or(u64::MAX));
        reader.salvage = Some(Salvage { is_header_intact, chunks, gaps, losses: BTreeMap::new(), wanted: 0..0 });
        Ok(reader)
    }

    /// What the reads so far have lost, in the order of the rows. It is empty unless the reader is salvaging.
    pub fn losses(&self) -> Vec<Loss> {
        let Some(salvage) = &self.salvage else { return Vec::new() };
        let header = (!salvage.is_header_intact).then_some(Loss::Header);
        header.into_iter().chain(salvage.losses.values().cloned()).collect()
    }

    fn directory_at(&mut self, offset: u64, least_row: u64) -> Result<Option<Directory>> {
        self.source.go_to(offset);
        Ok(match unless_damaged(self.source.frame("a chunk"))? {
            Some(Record::Chunk(directory)) => Some(directory).filter(|directory| {
                (least_row..u64::MAX / 2).contains(&directory.first_row) && directory.fits(&self.schema)
            }),
            _ => None,
        })
    }

    fn search(&mut self, from: u64, least_row: u64) -> Result<Option<(u64, Directory)>> {
        let fields = &self.schema.fields;
        let entries: u64 = fields.iter().map(|field| field.bounds.len() as u64 + 2).sum();
        let lengths = fields.len() as u64 + 1..(entries + 1) * MOST_ENTRY_BYTES;
        for start in (from..self.file_bytes).step_by(WINDOW_BYTES as usize) {
            self.source.go_to(start);
            let window = self.source.up_to(WINDOW_BYTES + OPENING_BYTES as u64 - 1)?;
            // A damaged state may claim far more bytes than there are.
            if window.is_empty() {
                break;
            }
            for (offset, &[a, b, c, d, tag]) in (start..).zip(window.array_windows::<OPENING_BYTES>()) {
                if tag == 0
                    && lengths.contains(&u32::from_le_bytes([a, b, c, d]).into())
                    && let Some(directory) = self.directory_at(offset, least_row)?
                {
                    return Ok(Some((offset, directory)));
                }
            }
        }
        Ok(None)
    }

    pub(super) fn next_salvaged_chunk(&mut self, walk: &mut Walk) -> Result<Option<Chunk>> {
        let Some(salvage) = &mut self.salvage else { return Ok(None) };
        if walk.passed == 0 {
            salvage.wanted = walk.rows.clone();
            salvage.gaps.clone().iter().for_each(|gap| salvage.lose(gap));
        }
        let is_wanted = |rows: &Range<u64>| walk.rows.contains(&rows.start) || salvage.wanted_of(rows).is_some();
        let Some(skipped) = salvage.chunks[walk.passed..].iter().position(|(rows, _)| is_wanted(rows)) else {
            return Ok(None);
        };
        let (rows, offset) = salvage.chunks[walk.passed + skipped].clone();
        walk.passed += skipped + 1;
        match self.record_at(offset, rows.start)? {
            Record::Chunk(directory) => Ok(Some(Chunk { directory, first_block: self.source.position })),
            Record::Index(_) => Err(Error::damaged("a chunk", "it changed while it was read")),
        }
    }

    /// `None` if the reader is salvaging and the chunk is lost.
    pub(super) fn fetch_or_salvage(
        &mut self,
        chunk: Chunk,
        columns: &[(usize, Level)],
        notes: bool,
    ) -> Result<Option<Fetched>> {
        if self.salvage.is_none() {
            return self.fetch_columns(chunk, columns, notes).map(Some);
        }
        let (mut targets, mut coarser) = (Vec::new(), Vec::new());
        for &(column, level) in columns {
            let (field, entry) = (&self.schema.fields[column], &chunk.directory.columns[column]);
            let (fewest, asked) = (usize::from(field.always_exact), level.layers(field, entry)?);
            for layers in (fewest..=asked).rev() {
                if unless_damaged(self.fetch_targets(chunk.clone(), vec![(column, layers)], notes))?.is_some() {
                    targets.push((column, layers));
                    coarser.extend((layers < asked).then_some((column, entry.levels[layers].error)));
                    break;
                }
            }
        }
        let rows = chunk.directory.row_range();
        let fetched =
            if targets.len() == columns.len() { Some(self.fetch_targets(chunk, targets, notes)?) } else { None };
        if let Some(salvage) = &mut self.salvage {
            match salvage.wanted_of(&rows).filter(|_| fetched.is_some()) {
                Some(rows) => salvage.losses.extend(coarser.into_iter().map(|(column, error)| {
                    ((rows.start, Some(column)), Loss::Accuracy { rows: rows.clone(), column, error })
                })),
                None => salvage.lose(&rows),
            }
        }
        Ok(fetched)
    }
}

/// The schema from the header, or else from its copy, and whether all up to the header's end is intact. `source` is
/// left there.
fn find_header(source: &mut Source) -> Result<(Schema, bool)> {
    let has_magic = match source.signature(MAGIC) {
        Err(Error::NotShrink) => false,
        other => other.map(|()| true)?,
    };
    let has_state = has_magic && unless_damaged(source.read_state())?.is_some();
    source.go_to(HEADER_OFFSET);
    let damage = match source.header("the header") {
        Err(damage @ Error::Damaged { .. }) => damage,
        other => return Ok((other?, has_state)),
    };
    let file_bytes = source.total_bytes()?;
    let index = unless_damaged(read_index(source, HEADER_OFFSET, file_bytes))?;
    let spare = index.map(|(index, _)| index.spare_header).unwrap_or_default();
    source.go_to(HEADER_OFFSET + FRAMING_BYTES + spare.len() as u64);
    let header: Header = deserialize(&spare).ok_or(if has_magic { damage } else { Error::NotShrink })?;
    Ok((header.into_schema()?, false))
}

fn unless_damaged<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Error::Damaged { .. }) => Ok(None),
        other => other.map(Some),
    }
}
