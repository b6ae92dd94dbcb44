use std::fmt::Display;

use shrink_residual::{decode_integers, encode_integers};

use super::{CODEC, DEFLATED, deflated, malformed, unknown_codec};
use crate::error::check_limit;
use crate::layout::packed::{Effort, Packed, pack};
use crate::layout::wire::{Cursor, Put};
use crate::{Error, Notes, Result};

const MAX_STREAMS: usize = 1 << 20;

pub(super) struct StoredNotes<'a> {
    /// The count of integers, and their encoding.
    pub(super) streams: Vec<(u64, &'a [u8])>,
    pub(super) bytes: Packed<'a>,
}

impl<'a> StoredNotes<'a> {
    pub(super) fn read(codec: u8, block: &'a [u8], place: impl Display) -> Result<Self> {
        let parse = |mut cursor: Cursor<'a>| {
            let streams = cursor.list(MAX_STREAMS, |cursor| Some((cursor.unsigned()?, cursor.section()?)))?;
            Some(Self { streams, bytes: Packed::read(cursor)? })
        };
        let stored = match codec {
            DEFLATED => deflated::read_notes(block),
            CODEC => parse(Cursor(block)),
            _ => return Err(unknown_codec(codec)),
        };
        stored.ok_or_else(|| malformed(place))
    }
}

pub(crate) fn encode_notes(notes: &Notes, effort: Effort) -> Result<Vec<u8>> {
    check_limit("streams of notes", notes.streams.len() as u64, MAX_STREAMS as u64)?;
    let mut block = Vec::new();
    block.put_count(notes.streams.len());
    for stream in &notes.streams {
        block.put_count(stream.len());
        block.put_section(&encode_integers(stream));
    }
    pack(&notes.bytes, effort, &mut block)?;
    Ok(block)
}

/// The caller has checked the block's [`SideSize`](super::SideSize).
pub(crate) fn decode_notes(codec: u8, block: &[u8], place: impl Display) -> Result<Notes> {
    let stored = StoredNotes::read(codec, block, &place)?;
    let streams = stored.streams.iter().map(|(count, bytes)| decode_integers(bytes, *count as usize));
    Ok(Notes {
        streams: streams.collect::<shrink_residual::Result<_>>().map_err(|error| Error::decoding(&place, error))?,
        bytes: stored.bytes.unpack(u64::MAX).ok_or_else(|| malformed(&place))?.into_owned(),
    })
}
