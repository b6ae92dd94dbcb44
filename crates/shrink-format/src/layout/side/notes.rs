use std::fmt::Display;

use shrink_residual::{decode_integers, encode_integers};

use super::{CODEC, DEFLATED, deflated, malformed, unknown_codec};
use crate::error::check_limit;
use crate::layout::packed::{Effort, Packed, pack};
use crate::layout::wire::{Cursor, Put};
use crate::{Error, KeyGroups, Notes, Result};

const MAX_STREAMS: usize = 1 << 20;

pub(super) struct StoredNotes<'a> {
    pub(super) streams: Vec<StoredStream<'a>>,
    pub(super) bytes: Packed<'a>,
}

pub(super) struct StoredStream<'a> {
    pub(super) count: u64,
    /// Whether it has an integer for each row, and they are stored key by key.
    pub(super) is_grouped: bool,
    pub(super) bytes: &'a [u8],
}

impl<'a> StoredStream<'a> {
    fn read(cursor: &mut Cursor<'a>) -> Option<Self> {
        let opening: u64 = cursor.unsigned()?;
        Some(Self { count: opening / 2, is_grouped: opening % 2 == 1, bytes: cursor.section()? })
    }

    fn decode(&self, groups: Option<&KeyGroups>) -> shrink_residual::Result<Vec<i64>> {
        let stored = decode_integers(self.bytes, self.count as usize)?;
        if !self.is_grouped {
            return Ok(stored);
        }
        let groups = groups.filter(|groups| groups.order().len() == stored.len());
        let mut stream = vec![0; stored.len()];
        groups.ok_or(shrink_residual::Error::Damaged("a stream does not fit the keys"))?.scatter(&stored, &mut stream);
        Ok(stream)
    }
}

impl<'a> StoredNotes<'a> {
    pub(super) fn read(codec: u8, block: &'a [u8], place: impl Display) -> Result<Self> {
        let parse = |mut cursor: Cursor<'a>| {
            let streams = cursor.list(MAX_STREAMS, StoredStream::read)?;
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

/// `groups` are those of the key column, if there is one.
pub(crate) fn encode_notes(notes: &Notes, groups: Option<&KeyGroups>, effort: Effort) -> Result<Vec<u8>> {
    check_limit("streams of notes", notes.streams.len() as u64, MAX_STREAMS as u64)?;
    let mut block = Vec::new();
    block.put_count(notes.streams.len());
    for stream in &notes.streams {
        let plain = encode_integers(stream);
        let groups = groups.filter(|groups| groups.order().len() == stream.len() && !groups.order().is_sorted());
        let grouped = groups.map(|groups| encode_integers(&groups.gather_numbers(stream)));
        let grouped = grouped.filter(|grouped| grouped.len() < plain.len());
        block.put_count(2 * stream.len() + usize::from(grouped.is_some()));
        block.put_section(&grouped.unwrap_or(plain));
    }
    pack(&notes.bytes, effort, &mut block)?;
    Ok(block)
}

/// The caller has checked the block's [`SideSize`](super::SideSize).
pub(crate) fn decode_notes(codec: u8, block: &[u8], groups: Option<&KeyGroups>, place: impl Display) -> Result<Notes> {
    let stored = StoredNotes::read(codec, block, &place)?;
    let streams = stored.streams.iter().map(|stream| stream.decode(groups));
    Ok(Notes {
        streams: streams.collect::<shrink_residual::Result<_>>().map_err(|error| Error::decoding(&place, error))?,
        bytes: stored.bytes.unpack(u64::MAX).ok_or_else(|| malformed(&place))?.into_owned(),
    })
}
