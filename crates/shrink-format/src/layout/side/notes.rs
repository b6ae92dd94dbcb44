use std::fmt::Display;

use serde::{Deserialize, Serialize};
use shrink_residual::{decode_integers, encode_integers};

use super::deflated::Deflated;
use super::malformed;
use crate::layout::frame::{deserialize, serialize};
use crate::{Error, Mode, Notes, Result};

#[derive(Serialize, Deserialize)]
pub(super) struct StoredNotes<'a> {
    /// The count of integers, and their encoding.
    #[serde(borrow)]
    pub(super) streams: Vec<(u64, &'a [u8])>,
    pub(super) bytes: Deflated<'a>,
}

pub(crate) fn encode_notes(notes: &Notes, mode: Mode) -> Result<Vec<u8>> {
    let encoded: Vec<_> = notes.streams.iter().map(|stream| encode_integers(stream)).collect();
    let streams = notes.streams.iter().zip(&encoded).map(|(stream, bytes)| (stream.len() as u64, &bytes[..])).collect();
    serialize(&StoredNotes { streams, bytes: Deflated::new(&notes.bytes, mode)? })
}

pub(crate) fn decode_notes(block: &[u8], place: impl Display) -> Result<Notes> {
    let stored: StoredNotes = deserialize(block).ok_or_else(|| malformed(&place))?;
    let streams = stored.streams.iter().map(|(count, bytes)| decode_integers(bytes, *count as usize));
    Ok(Notes {
        streams: streams.collect::<shrink_residual::Result<_>>().map_err(|error| Error::decoding(&place, error))?,
        bytes: stored.bytes.inflate(&place)?,
    })
}
