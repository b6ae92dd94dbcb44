//! The blocks that hold no values: dictionaries and notes. Each states its decoded size, so that a reader can refuse it
//! before allocating anything.

use std::fmt::Display;
use std::io::{Read, Write};

use flate2::{Compression, bufread::DeflateDecoder, write::DeflateEncoder};
use serde::{Deserialize, Serialize};
use shrink_residual::{decode_integers, encode_integers};

use super::directory::BlockId;
use super::frame::{deserialize, deserialize_start, serialize};
use crate::error::check_limit;
use crate::model::values::allocate;
use crate::{Error, Mode, Notes, Result, Text};

/// The one codec of these blocks so far.
pub(crate) const CODEC: u8 = 0;
/// What an entry of a dictionary takes in memory besides its text.
const ENTRY_BYTES: u64 = 64;

#[derive(Serialize, Deserialize)]
struct StoredNotes<'a> {
    /// The count of integers, and their encoding.
    #[serde(borrow)]
    streams: Vec<(u64, &'a [u8])>,
    bytes: Deflated<'a>,
}

#[derive(Serialize, Deserialize)]
struct StoredDictionary<'a> {
    entries: u64,
    /// The entries, as a sequence of strings.
    #[serde(borrow)]
    bytes: Deflated<'a>,
}

#[derive(Serialize, Deserialize)]
struct Deflated<'a> {
    inflated_bytes: u64,
    data: &'a [u8],
}

/// What the dictionaries and notes of one chunk decode to.
#[derive(Default)]
pub(crate) struct SideSize {
    integers: u64,
    bytes: u64,
    entries: u64,
}

impl SideSize {
    /// `None` if the block is malformed.
    pub(crate) fn add(&mut self, id: BlockId, block: &[u8]) -> Option<()> {
        let inflated = match id {
            BlockId::Level { .. } => return Some(()),
            BlockId::Dictionary(_) => {
                let stored: StoredDictionary = deserialize(block)?;
                self.entries = self.entries.saturating_add(stored.entries);
                stored.bytes
            }
            BlockId::ColumnNotes(_) | BlockId::Notes => {
                let stored: StoredNotes = deserialize(block)?;
                self.integers = stored.streams.iter().fold(self.integers, |sum, (count, _)| sum.saturating_add(*count));
                stored.bytes
            }
        };
        self.bytes = self.bytes.saturating_add(inflated.inflated_bytes);
        Some(())
    }

    /// The format's limits. A chunk of paper mode may have 64 times the cells.
    pub(crate) fn check(&self, mode: Mode) -> Result<()> {
        let scale = if mode == Mode::Paper { 64 } else { 1 };
        check_limit("integers in the notes of a chunk", self.integers, scale << 25)?;
        check_limit("bytes of text in a chunk", self.bytes, scale << 28)?;
        check_limit("dictionary entries in a chunk", self.entries, scale << 23)
    }

    /// Only after [`SideSize::check`]. Text counts twice, as a dictionary is inflated and then copied.
    pub(crate) fn memory(&self) -> u64 {
        8 * self.integers + 2 * self.bytes + ENTRY_BYTES * self.entries
    }
}

pub(crate) fn encode_notes(notes: &Notes, mode: Mode) -> Result<Vec<u8>> {
    let encoded: Vec<_> = notes.streams.iter().map(|stream| encode_integers(stream)).collect();
    let streams = notes.streams.iter().zip(&encoded).map(|(stream, bytes)| (stream.len() as u64, &bytes[..])).collect();
    let bytes = Deflated { inflated_bytes: notes.bytes.len() as u64, data: &deflate(&notes.bytes, mode)? };
    serialize(&StoredNotes { streams, bytes })
}

pub(crate) fn decode_notes(block: &[u8], place: impl Display) -> Result<Notes> {
    let stored: StoredNotes = deserialize(block).ok_or_else(|| malformed(&place))?;
    let streams = stored.streams.iter().map(|(count, bytes)| decode_integers(bytes, *count as usize));
    Ok(Notes {
        streams: streams.collect::<shrink_residual::Result<_>>().map_err(|error| Error::decoding(&place, error))?,
        bytes: inflate(&stored.bytes, &place)?,
    })
}

pub(crate) fn encode_dictionary(text: &Text, mode: Mode) -> Result<Vec<u8>> {
    let mut strings = Vec::new();
    for entry in &text.dictionary {
        strings.append(&mut serialize(entry)?);
    }
    let bytes = Deflated { inflated_bytes: strings.len() as u64, data: &deflate(&strings, mode)? };
    serialize(&StoredDictionary { entries: text.dictionary.len() as u64, bytes })
}

pub(crate) fn decode_dictionary(block: &[u8], place: impl Display) -> Result<Vec<String>> {
    let stored: StoredDictionary = deserialize(block).ok_or_else(|| malformed(&place))?;
    let strings = inflate(&stored.bytes, &place)?;
    let mut rest = &strings[..];
    let entries: Option<Vec<_>> =
        (0..stored.entries).map(|_| deserialize_start(&mut rest).map(str::to_owned)).collect();
    entries.filter(|_| rest.is_empty()).ok_or_else(|| malformed(&place))
}

pub(crate) fn malformed(place: impl Display) -> Error {
    Error::damaged(place, "it is malformed")
}

fn deflate(bytes: &[u8], mode: Mode) -> Result<Vec<u8>> {
    if bytes.is_empty() {
        return Ok(Vec::new());
    }
    let effort = if mode == Mode::Best { Compression::best() } else { Compression::default() };
    let mut encoder = DeflateEncoder::new(Vec::new(), effort);
    encoder.write_all(bytes)?;
    Ok(encoder.finish()?)
}

fn inflate(&Deflated { inflated_bytes, data }: &Deflated, place: impl Display) -> Result<Vec<u8>> {
    let mut bytes = allocate(usize::try_from(inflated_bytes).unwrap_or(usize::MAX))?;
    if bytes.is_empty() && data.is_empty() {
        return Ok(bytes);
    }
    let mut decoder = DeflateDecoder::new(data);
    match decoder.read_exact(&mut bytes).and_then(|()| decoder.read(&mut [0])) {
        Ok(0) => Ok(bytes),
        _ => Err(malformed(place)),
    }
}
