//! Metadata on disk: a length, a bincode body, and a checksum of both.

use bincode::config::{self, Config};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::check_limit;
use crate::{Error, Result};

pub(crate) const MAX_BODY_BYTES: u64 = 1 << 26;
/// Bounds what a length inside a body can allocate. bincode counts integers at their full width against it.
const MAX_DECODED_BYTES: usize = 1 << 29;

fn encoding() -> impl Config {
    config::standard().with_limit::<MAX_DECODED_BYTES>()
}

pub(crate) fn serialize(value: &impl Serialize) -> Result<Vec<u8>> {
    bincode::serde::encode_to_vec(value, encoding()).map_err(Error::invalid)
}

/// `None` unless `bytes` are one `T` and nothing more.
pub(crate) fn deserialize<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    let (value, used) = bincode::serde::decode_from_slice(bytes, encoding()).ok()?;
    (used == bytes.len()).then_some(value)
}

/// The length of the sequence that `bytes` start with.
pub(crate) fn leading_count(bytes: &[u8]) -> Option<u64> {
    Some(bincode::decode_from_slice(bytes, encoding()).ok()?.0)
}

pub(crate) fn checksum(body: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&(body.len() as u32).to_le_bytes());
    hasher.update(body);
    hasher.finalize().to_le_bytes()
}

pub(crate) fn frame(value: &impl Serialize) -> Result<Vec<u8>> {
    let body = serialize(value)?;
    check_limit("bytes of metadata", body.len() as u64, MAX_BODY_BYTES)?;
    Ok([&(body.len() as u32).to_le_bytes()[..], &body, &checksum(&body)].concat())
}
