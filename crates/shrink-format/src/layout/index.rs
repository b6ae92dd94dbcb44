//! The record that ends a file and lists its chunks. It is the same in both formats.

use serde::{Deserialize, Serialize};

use super::INDEX_TAG;
use super::frame::{deserialize, serialize};
use crate::Result;

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Index {
    pub(crate) chunks: Vec<ChunkSize>,
    /// A copy of the header's body, for salvaging; or nothing.
    pub(crate) spare_header: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ChunkSize {
    pub(crate) rows: u64,
    /// Of the directory's frame and the blocks after it.
    pub(crate) bytes: u64,
}

impl Index {
    /// Damage to the header of a lone chunk would hardly spare that chunk's directory.
    const LEAST_CHUNKS: usize = 2;
    /// The copy adds at most this fraction to the file.
    const SPARE_SHARE: u64 = 256;
    const MOST_SPARE_BYTES: usize = 1 << 24;

    /// The choice of a copy is part of the format, since joining a split file has to make it again.
    pub(crate) fn new(chunks: Vec<ChunkSize>, header: Vec<u8>) -> Self {
        let is_worthwhile = chunks.len() >= Self::LEAST_CHUNKS
            && header.len() <= Self::MOST_SPARE_BYTES
            && chunks.iter().map(|size| size.bytes).sum::<u64>() >= Self::SPARE_SHARE * header.len() as u64;
        Self { chunks, spare_header: if is_worthwhile { header } else { Vec::new() } }
    }

    pub(crate) fn to_body(&self) -> Result<Vec<u8>> {
        serialize(&(INDEX_TAG, self))
    }

    /// `None` if the frame holds something else.
    pub(crate) fn from_body(body: &[u8]) -> Option<Self> {
        deserialize(body.strip_prefix(&[INDEX_TAG])?)
    }
}
