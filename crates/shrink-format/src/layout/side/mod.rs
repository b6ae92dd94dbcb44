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
use super::frame::deserialize;
use crate::error::check_limit;
use crate::{Error, Mode, Result};

/// The one codec of these blocks so far.
pub(crate) const CODEC: u8 = 0;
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

pub(crate) fn malformed(place: impl Display) -> Error {
    Error::damaged(place, "it is malformed")
}
