//! The blocks that hold no values: dictionaries and notes.

use std::fmt::Display;
use std::io::{Read, Write};

use flate2::{Compression, bufread::DeflateDecoder, write::DeflateEncoder};
use serde::{Deserialize, Serialize};
use shrink_residual::{decode_integers, encode_integers};

use super::frame::{deserialize, leading_count, serialize};
use crate::error::check_limit;
use crate::{Error, Mode, Notes, Result, Schema, Text};

/// The one codec of these blocks so far.
pub(crate) const CODEC: u8 = 0;
const MAX_INFLATED_BYTES: u64 = 1 << 28;

#[derive(Serialize, Deserialize)]
struct StoredNotes {
    /// The count of integers, and their encoding.
    streams: Vec<(u64, Vec<u8>)>,
    deflated: Vec<u8>,
}

fn max_integers(schema: &Schema) -> u64 {
    if schema.mode == Mode::Paper { 1 << 29 } else { 1 << 25 }
}

pub(crate) fn encode_notes(notes: &Notes, schema: &Schema) -> Result<Vec<u8>> {
    let integers = notes.streams.iter().map(|stream| stream.len() as u64).sum();
    check_limit("integers in notes", integers, max_integers(schema))?;
    let streams = notes.streams.iter().map(|stream| (stream.len() as u64, encode_integers(stream)));
    serialize(&StoredNotes { streams: streams.collect(), deflated: deflate(&notes.bytes, schema.mode)? })
}

pub(crate) fn decode_notes(block: &[u8], schema: &Schema, place: impl Display) -> Result<Notes> {
    let stored: StoredNotes = deserialize(block).ok_or_else(|| malformed(&place))?;
    let integers = stored.streams.iter().fold(0, |total: u64, (count, _)| total.saturating_add(*count));
    check_limit("integers in notes", integers, max_integers(schema))?;
    let streams = stored.streams.iter().map(|(count, bytes)| decode_integers(bytes, *count as usize));
    Ok(Notes {
        streams: streams.collect::<shrink_residual::Result<_>>().map_err(|error| Error::decoding(&place, error))?,
        bytes: inflate(&stored.deflated, &place)?,
    })
}

/// An entry takes far more memory than its deflated bytes, so their number needs a limit of its own.
fn check_entries(entries: u64, rows: u64) -> Result<()> {
    check_limit("entries in a dictionary", entries, rows.max(1 << 20))
}

pub(crate) fn encode_dictionary(text: &Text, mode: Mode) -> Result<Vec<u8>> {
    check_entries(text.dictionary.len() as u64, text.ids.len() as u64)?;
    deflate(&serialize(&text.dictionary)?, mode)
}

pub(crate) fn decode_dictionary(block: &[u8], rows: u64, place: impl Display) -> Result<Vec<String>> {
    let bytes = inflate(block, &place)?;
    check_entries(leading_count(&bytes).ok_or_else(|| malformed(&place))?, rows)?;
    deserialize(&bytes).ok_or_else(|| malformed(&place))
}

fn malformed(place: impl Display) -> Error {
    Error::damaged(place, "it is malformed")
}

fn deflate(bytes: &[u8], mode: Mode) -> Result<Vec<u8>> {
    check_limit("bytes of text in a block", bytes.len() as u64, MAX_INFLATED_BYTES)?;
    if bytes.is_empty() {
        return Ok(Vec::new());
    }
    let effort = if mode == Mode::Best { Compression::best() } else { Compression::default() };
    let mut encoder = DeflateEncoder::new(Vec::new(), effort);
    encoder.write_all(bytes)?;
    Ok(encoder.finish()?)
}

fn inflate(deflated: &[u8], place: impl Display) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if !deflated.is_empty() {
        let mut decoder = DeflateDecoder::new(deflated).take(MAX_INFLATED_BYTES + 1);
        decoder.read_to_end(&mut bytes).map_err(|_| malformed(place))?;
    }
    check_limit("bytes of text in a block", bytes.len() as u64, MAX_INFLATED_BYTES)?;
    Ok(bytes)
}
