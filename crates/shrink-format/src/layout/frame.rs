//! Metadata on disk: a length, a body, and a checksum of both. Also the bincode that some bodies are in.

use bincode::config;
use bincode::serde::borrow_decode_from_slice;
use serde::{Deserialize, Serialize};

use crate::error::check_limit;
use crate::{Error, Result};

/// The length and the checksum.
pub(crate) const FRAMING_BYTES: u64 = 8;
pub(crate) const MAX_BODY_BYTES: u64 = 1 << 26;
/// Bound what a length inside a body can allocate. bincode counts integers at their full width against it, which is at
/// most 16 times their bytes.
const MAX_DECODED_BYTES: usize = 1 << 29;
const MAX_DECODED_BYTES_IF_SHORT: usize = 1 << 24;

pub(crate) fn serialize(value: &impl Serialize) -> Result<Vec<u8>> {
    bincode::serde::encode_to_vec(value, config::standard()).map_err(Error::invalid)
}

/// `None` unless `bytes` are one `T` and nothing more.
pub(crate) fn deserialize<'a, T: Deserialize<'a>>(mut bytes: &'a [u8]) -> Option<T> {
    deserialize_start(&mut bytes).filter(|_| bytes.is_empty())
}

/// Takes one `T` off the start of `bytes`.
pub(crate) fn deserialize_start<'a, T: Deserialize<'a>>(bytes: &mut &'a [u8]) -> Option<T> {
    let decoded = if bytes.len() <= MAX_DECODED_BYTES_IF_SHORT / 16 {
        borrow_decode_from_slice(bytes, config::standard().with_limit::<MAX_DECODED_BYTES_IF_SHORT>())
    } else {
        borrow_decode_from_slice(bytes, config::standard().with_limit::<MAX_DECODED_BYTES>())
    };
    let (value, used) = decoded.ok()?;
    *bytes = &bytes[used..];
    Some(value)
}

pub(crate) fn crc(parts: &[&[u8]]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    parts.iter().for_each(|part| hasher.update(part));
    hasher.finalize().to_le_bytes()
}

pub(crate) fn checksum(body: &[u8]) -> [u8; 4] {
    crc(&[&(body.len() as u32).to_le_bytes(), body])
}

pub(crate) fn frame(body: &[u8]) -> Result<Vec<u8>> {
    check_limit("bytes of metadata", body.len() as u64, MAX_BODY_BYTES)?;
    Ok([&(body.len() as u32).to_le_bytes()[..], body, &checksum(body)].concat())
}
