use std::fmt::Display;

use super::{CODEC, DEFLATED, deflated, malformed, unknown_codec};
use crate::Result;
use crate::layout::frame::{deserialize_start, serialize};
use crate::layout::packed::{Effort, Packed, pack};
use crate::layout::wire::{Cursor, Put};

/// The spelling is chosen on the first entries, up to deflate's window.
const TRIAL_BYTES: usize = 1 << 15;

/// How the entries stand in the unpacked bytes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Spelling {
    /// Each before a mark for its end.
    Terminated,
    /// Each after its length.
    Counted,
    /// Counted, and each byte less the byte at its place in the entry before. Dates and serial numbers, whose digits
    /// count up, then repeat.
    Relative,
}

pub(super) struct StoredDictionary<'a> {
    pub(super) entries: u64,
    pub(super) spelling: Spelling,
    pub(super) bytes: Packed<'a>,
}

impl<'a> StoredDictionary<'a> {
    pub(super) fn read(codec: u8, block: &'a [u8], place: impl Display) -> Result<Self> {
        let parse = |mut cursor: Cursor<'a>| {
            let opening: u64 = cursor.unsigned()?;
            let spelling = if opening % 2 == 1 { Spelling::Relative } else { Spelling::Terminated };
            Some(Self { entries: opening / 2, spelling, bytes: Packed::read(cursor)? })
        };
        let stored = match codec {
            DEFLATED => deflated::read_dictionary(block),
            CODEC => parse(Cursor(block)),
            _ => return Err(unknown_codec(codec)),
        };
        stored.ok_or_else(|| malformed(place))
    }

    fn entries(&self) -> Option<Vec<String>> {
        let spelled = self.bytes.unpack(u64::MAX)?;
        let mut cursor = Cursor(&spelled);
        let mut entries = Vec::<String>::new();
        for _ in 0..self.entries {
            if self.spelling == Spelling::Terminated {
                entries.push(cursor.text()?);
                continue;
            }
            let mut bytes = deserialize_start::<&[u8]>(&mut cursor.0)?.to_vec();
            if let Some(previous) = entries.last().filter(|_| self.spelling == Spelling::Relative) {
                combine(&mut bytes, previous, u8::wrapping_add);
            }
            entries.push(String::from_utf8(bytes).ok()?);
        }
        cursor.0.is_empty().then_some(entries)
    }
}

pub(crate) fn encode_dictionary(entries: &[String], effort: Effort) -> Result<Vec<u8>> {
    let mut total = 0;
    let is_in_trial = |entry: &&String| {
        total += entry.len();
        total <= TRIAL_BYTES
    };
    let trial = &entries[..entries.iter().take_while(is_in_trial).count()];
    let is_relative = store(trial, true, Effort::Light)?.len() < store(trial, false, Effort::Light)?.len();
    store(entries, is_relative, effort)
}

fn store(entries: &[String], is_relative: bool, effort: Effort) -> Result<Vec<u8>> {
    let mut spelled = Vec::new();
    let mut previous = "";
    for entry in entries {
        if is_relative {
            spelled.append(&mut serialize(entry)?);
            let start = spelled.len() - entry.len();
            combine(&mut spelled[start..], previous, u8::wrapping_sub);
            previous = entry;
        } else {
            spelled.put_text(entry);
        }
    }
    let mut block = Vec::new();
    block.put_count(2 * entries.len() + usize::from(is_relative));
    pack(&spelled, effort, &mut block)?;
    Ok(block)
}

/// The caller has checked the block's [`SideSize`](super::SideSize).
pub(crate) fn decode_dictionary(codec: u8, block: &[u8], place: impl Display) -> Result<Vec<String>> {
    StoredDictionary::read(codec, block, &place)?.entries().ok_or_else(|| malformed(place))
}

fn combine(bytes: &mut [u8], previous: &str, operation: impl Fn(u8, u8) -> u8) {
    bytes.iter_mut().zip(previous.bytes()).for_each(|(byte, before)| *byte = operation(*byte, before));
}
