//! The bytes of a file, as `docs/format.md` specifies them. The order of fields in these modules is the format.

pub(crate) mod directory;
pub(crate) mod frame;
pub(crate) mod guide;
pub(crate) mod header;
pub(crate) mod side;
pub(crate) mod state;

use serde::{Deserialize, Serialize};

use self::directory::Directory;

pub(crate) const MAGIC: [u8; 4] = *b"\x89SHR";
pub(crate) const RESIDUALS_MAGIC: [u8; 4] = *b"\x89SHL";
pub(crate) const VERSION: u8 = 1;
/// After the magic, the version and the state.
pub(crate) const HEADER_OFFSET: u64 = state::STATE_OFFSET + state::STATE_BYTES as u64;
/// The file ends with the length of the index's frame.
pub(crate) const TRAILER_BYTES: u64 = 4;

/// What a frame after the header holds.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Record {
    Chunk(Directory),
    Index(Index),
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Index {
    pub(crate) chunks: Vec<ChunkSize>,
    /// A copy of the header's body, for salvaging; or nothing.
    pub(crate) spare_header: Vec<u8>,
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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ChunkSize {
    pub(crate) rows: u64,
    /// Of the directory's frame and all blocks.
    pub(crate) bytes: u64,
}
