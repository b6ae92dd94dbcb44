//! The blocks that hold no values: dictionaries and notes. Each states its decoded size, so that a reader can refuse it
//! before allocating anything.

mod deflated;
mod dictionary;
mod notes;

use std::fmt::Display;

use self::dictionary::StoredDictionary;
pub(crate) use self::dictionary::{decode_dictionary, encode_dictionary};
use self::notes::StoredNotes;
pub(crate) use self::notes::{decode_notes, encode_notes};
use super::directory::BlockId;
use crate::error::check_limit;
use crate::{Error, Mode, Result};

/// The codec of these blocks in the first release, which is now only read.
const DEFLATED: u8 = 0;
/// The codec that is written, in files of either format.
pub(crate) const CODEC: u8 = 1;
/// What an entry of a dictionary takes in memory besides its text.
const ENTRY_BYTES: u64 = 64;

/// What the dictionaries and notes of one chunk decode to.
#[derive(Default)]
pub(crate) struct SideSize {
    integers: u64,
    bytes: u64,
    entries: u64,
}

impl SideSize {
    /// Counts a block, if it is a dictionary or notes.
    pub(crate) fn add(&mut self, id: BlockId, codec: u8, block: &[u8], place: impl Display) -> Result<()> {
        let packed = match id {
            BlockId::Level { .. } => return Ok(()),
            BlockId::Dictionary(_) => {
                let stored = StoredDictionary::read(codec, block, place)?;
                self.entries = self.entries.saturating_add(stored.entries);
                stored.bytes
            }
            BlockId::ColumnNotes(_) | BlockId::Notes => {
                let stored = StoredNotes::read(codec, block, place)?;
                self.integers =
                    stored.streams.iter().fold(self.integers, |sum, stream| sum.saturating_add(stream.count));
                stored.bytes
            }
        };
        self.bytes = self.bytes.saturating_add(packed.length);
        Ok(())
    }

    /// The format's limits. A chunk of paper mode may have 64 times the cells.
    pub(crate) fn check(&self, mode: Mode) -> Result<()> {
        let scale = if mode == Mode::Paper { 64 } else { 1 };
        check_limit("integers in the notes of a chunk", self.integers, scale << 25)?;
        check_limit("bytes of text in a chunk", self.bytes, scale << 28)?;
        check_limit("dictionary entries in a chunk", self.entries, scale << 23)
    }

    /// Only after [`SideSize::check`]. Text counts twice, as a dictionary is unpacked and then copied.
    pub(crate) fn memory(&self) -> u64 {
        8 * self.integers + 2 * self.bytes + ENTRY_BYTES * self.entries
    }
}

fn malformed(place: impl Display) -> Error {
    Error::damaged(place, "it is malformed")
}

fn unknown_codec(codec: u8) -> Error {
    Error::Unsupported(format!("codec {codec}"))
}
