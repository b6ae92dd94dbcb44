//! Reading what is left of a damaged file.

use std::collections::BTreeMap;
use std::io::{Read, Seek};
use std::ops::Range;

use super::Reader;
use super::chunk::Chunk;
use super::decode::Fetched;
use super::source::{Input, Source};
use super::walk::{Record, Walk, read_index};
use crate::layout::frame::FRAMING_BYTES;
use crate::layout::index::ChunkSize;
use crate::layout::{DIRECTORY_TAG, HEADER_OFFSET, INDEX_TAG, MAGIC, TRAILER_BYTES, read_header};
use crate::model::schema::Version;
use crate::{Error, Level, Result, Schema};

const WINDOW_BYTES: u64 = 1 << 16;
/// The length of a frame, and the tag of its record.
const OPENING_BYTES: usize = 5;
/// More than a directory spends on one level of a column, or on the rest of that column.
const MOST_ENTRY_BYTES: u64 = 1024;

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
    /// Bytes follow the end of the file and were not read, as when two files were put one after the other.
    #[non_exhaustive]
    Surplus {
        /// The length of the file proper, where they start.
        offset: u64,
        /// How many there are.
        bytes: u64,
    },
}

pub(super) struct Salvage {
    is_header_intact: bool,
    surplus: Option<Loss>,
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
    ///
    /// # Errors
    ///
    /// If the input fails, or no header can be read.
    pub fn salvage(input: impl Read + Seek + Send + 'a) -> Result<Self> {
        let mut source = Source::new(Input::File(Box::new(input)));
        let (schema, header, is_header_intact) = find_header(&mut source)?;
        let mut reader = Self::after_header(source, schema, header);
        reader.file_bytes = reader.source.total_bytes()?;
        let mut chunks = Vec::new();
        let mut gaps = Vec::new();
        let mut next_row = 0;
        let mut expected = reader.header_bytes;
        let mut search_from = reader.header_bytes;
        let mut surplus = None;
        let index = loop {
            // Bytes may have been lost or added, so the next record can be anywhere after the last one.
            let found = match reader.intact_record_at(expected, next_row)? {
                Some(record) => Some((expected, record)),
                None => reader.search(search_from, next_row)?,
            };
            match found {
                Some((offset, Record::Chunk(Chunk { directory, first_block, .. }))) => {
                    gaps.push(next_row..directory.first_row);
                    chunks.push((directory.row_range(), offset));
                    next_row = directory.row_range().end;
                    search_from = first_block;
                    expected = first_block + directory.outer_bytes();
                }
                Some((_, Record::Index(index))) => {
                    let offset = reader.source.position + TRAILER_BYTES;
                    let bytes = reader.file_bytes.saturating_sub(offset);
                    surplus = (bytes > 0).then_some(Loss::Surplus { offset, bytes });
                    break Some(index);
                }
                None => {
                    let at_end =
                        unless_damaged(read_index(&mut reader.source, reader.header_bytes, reader.file_bytes))?;
                    break at_end.map(|(index, _)| index);
                }
            }
        };
        let add = |rows: u64, size: &ChunkSize| rows.checked_add(size.rows);
        gaps.push(next_row..index.and_then(|index| index.chunks.iter().try_fold(0, add)).unwrap_or(u64::MAX));
        reader.salvage =
            Some(Salvage { is_header_intact, surplus, chunks, gaps, losses: BTreeMap::new(), wanted: 0..0 });
        Ok(reader)
    }

    /// What the reads so far have lost, in the order of the rows. It is empty unless the reader is salvaging.
    pub fn losses(&self) -> Vec<Loss> {
        let Some(salvage) = &self.salvage else { return Vec::new() };
        let header = (!salvage.is_header_intact).then_some(Loss::Header);
        header.into_iter().chain(salvage.losses.values().cloned()).chain(salvage.surplus.clone()).collect()
    }

    /// The index, or a chunk that does not start before `least_row`.
    fn intact_record_at(&mut self, offset: u64, least_row: u64) -> Result<Option<Record>> {
        let is_in_order = |record: &Record| !matches!(record, Record::Chunk(it) if it.directory.first_row < least_row);
        Ok(unless_damaged(self.any_record_at(offset, "a chunk"))?.filter(is_in_order))
    }

    fn search(&mut self, from: u64, least_row: u64) -> Result<Option<(u64, Record)>> {
        let fields = &self.schema.fields;
        let entries: u64 = fields.iter().map(|field| field.bounds.len() as u64 + 2).sum();
        let lengths = 1..(entries + 1) * MOST_ENTRY_BYTES;
        for start in (from..self.file_bytes).step_by(WINDOW_BYTES as usize) {
            self.source.go_to(start);
            let window = self.source.up_to(WINDOW_BYTES + OPENING_BYTES as u64 - 1)?;
            // A damaged state may claim far more bytes than there are.
            if window.is_empty() {
                break;
            }
            for (offset, &[a, b, c, d, tag]) in (start..).zip(window.array_windows::<OPENING_BYTES>()) {
                if [DIRECTORY_TAG, INDEX_TAG].contains(&tag)
                    && lengths.contains(&u32::from_le_bytes([a, b, c, d]).into())
                    && let Some(record) = self.intact_record_at(offset, least_row)?
                {
                    return Ok(Some((offset, record)));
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
            Record::Chunk(chunk) => Ok(Some(chunk)),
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

/// The schema and the header's body, or else those of its copy, and whether all up to the header's end is intact.
/// `source` is left there.
fn find_header(source: &mut Source) -> Result<(Schema, Vec<u8>, bool)> {
    let signature = match source.signature(MAGIC) {
        Err(error @ (Error::Io(_) | Error::InvalidArgument(_) | Error::Damaged { .. })) => return Err(error),
        other => other,
    };
    let has_magic = !matches!(signature, Err(Error::NotShrink));
    let has_state = has_magic && unless_damaged(source.read_state())?.is_some();
    source.go_to(HEADER_OFFSET);
    let (body, damage) = match source.frame("the header") {
        Ok(body) => (body, None),
        Err(damage @ Error::Damaged { .. }) => {
            let file_bytes = source.total_bytes()?;
            let index = unless_damaged(read_index(source, HEADER_OFFSET, file_bytes))?;
            let spare = index.map(|(index, _)| index.spare_header).unwrap_or_default();
            source.go_to(HEADER_OFFSET + FRAMING_BYTES + spare.len() as u64);
            (spare, Some(damage))
        }
        Err(error) => return Err(error),
    };
    // No checksum covers the version byte, but the header's body shows which format it is in.
    let stated = signature.as_ref().ok().copied();
    match stated.into_iter().chain(Version::ALL).find_map(|version| read_header(version, &body).ok()) {
        Some(schema) => {
            let is_intact = has_state && damage.is_none() && stated == Some(schema.version);
            Ok((schema, body, is_intact))
        }
        None => {
            let version = signature?;
            damage.map_or_else(|| read_header(version, &body).map(|schema| (schema, body, false)), Err)
        }
    }
}

fn unless_damaged<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(Error::Damaged { .. }) => Ok(None),
        other => other.map(Some),
    }
}
