//! Dictionaries and notes with codec 0. These types are frozen: their fields, in order, are the stored bytes.

use serde::Deserialize;

use super::dictionary::{Spelling, StoredDictionary};
use super::notes::{StoredNotes, StoredStream};
use crate::layout::frame::deserialize;
use crate::layout::packed::{Method, Packed};

#[derive(Deserialize)]
struct Deflated<'a> {
    length: u64,
    /// Raw deflate, or nothing for a length of 0.
    data: &'a [u8],
}

impl<'a> From<Deflated<'a>> for Packed<'a> {
    fn from(Deflated { length, data }: Deflated<'a>) -> Self {
        let method = if length == 0 && data.is_empty() { Method::Stored } else { Method::Deflate };
        Self { method, length, data }
    }
}

pub(super) fn read_dictionary(block: &[u8]) -> Option<StoredDictionary<'_>> {
    let (entries, is_relative, bytes): (u64, bool, Deflated) = deserialize(block)?;
    let spelling = if is_relative { Spelling::Relative } else { Spelling::Counted };
    Some(StoredDictionary { entries, spelling, bytes: bytes.into() })
}

pub(super) fn read_notes(block: &[u8]) -> Option<StoredNotes<'_>> {
    let (streams, bytes): (Vec<(u64, &[u8])>, Deflated) = deserialize(block)?;
    let streams = streams.into_iter().map(|(count, bytes)| StoredStream { count, is_grouped: false, bytes }).collect();
    Some(StoredNotes { streams, bytes: bytes.into() })
}
