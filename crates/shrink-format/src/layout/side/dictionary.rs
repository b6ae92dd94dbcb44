use std::fmt::Display;

use serde::{Deserialize, Serialize};

use super::deflated::Deflated;
use super::malformed;
use crate::layout::frame::{deserialize, deserialize_start, serialize};
use crate::{Mode, Result};

/// Both spellings are tried on the first entries, up to deflate's window.
const TRIAL_BYTES: usize = 1 << 15;

#[derive(Serialize, Deserialize)]
pub(super) struct StoredDictionary<'a> {
    pub(super) entries: u64,
    /// Whether each byte is stored less the byte at its place in the entry before. Dates and serial numbers, whose
    /// digits count up, then repeat.
    is_relative: bool,
    #[serde(borrow)]
    pub(super) bytes: Deflated<'a>,
}

pub(crate) fn encode_dictionary(entries: &[String], mode: Mode) -> Result<Vec<u8>> {
    let mut total = 0;
    let is_in_trial = |entry: &&String| {
        total += entry.len();
        total <= TRIAL_BYTES
    };
    let trial = &entries[..entries.iter().take_while(is_in_trial).count()];
    let (plain, relative) = (store(trial, false, mode)?, store(trial, true, mode)?);
    let smaller = if relative.bytes.data.len() < plain.bytes.data.len() { relative } else { plain };
    serialize(&if trial.len() == entries.len() { smaller } else { store(entries, smaller.is_relative, mode)? })
}

fn store(entries: &[String], is_relative: bool, mode: Mode) -> Result<StoredDictionary<'static>> {
    let (mut spelled, mut previous) = (Vec::new(), "");
    for entry in entries {
        spelled.append(&mut serialize(entry)?);
        if is_relative {
            let start = spelled.len() - entry.len();
            combine(&mut spelled[start..], previous, u8::wrapping_sub);
            previous = entry;
        }
    }
    Ok(StoredDictionary { entries: entries.len() as u64, is_relative, bytes: Deflated::new(&spelled, mode)? })
}

pub(crate) fn decode_dictionary(block: &[u8], place: impl Display) -> Result<Vec<String>> {
    let stored: StoredDictionary = deserialize(block).ok_or_else(|| malformed(&place))?;
    let spelled = stored.bytes.inflate(&place)?;
    let (mut entries, mut rest) = (Vec::<String>::new(), &spelled[..]);
    for _ in 0..stored.entries {
        let mut bytes = deserialize_start::<&[u8]>(&mut rest).ok_or_else(|| malformed(&place))?.to_vec();
        if let Some(previous) = entries.last().filter(|_| stored.is_relative) {
            combine(&mut bytes, previous, u8::wrapping_add);
        }
        entries.push(String::from_utf8(bytes).map_err(|_| malformed(&place))?);
    }
    if rest.is_empty() { Ok(entries) } else { Err(malformed(place)) }
}

fn combine(bytes: &mut [u8], previous: &str, operation: impl Fn(u8, u8) -> u8) {
    bytes.iter_mut().zip(previous.bytes()).for_each(|(byte, before)| *byte = operation(*byte, before));
}
