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
/// The file ends with the length of the index's frame.
pub(crate) const TRAILER_BYTES: u64 = 4;

/// What a frame after the header holds.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Record {
    Chunk(Directory),
    Index(Vec<ChunkSize>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ChunkSize {
    pub(crate) rows: u64,
    /// Of the directory's frame and all blocks.
    pub(crate) bytes: u64,
}
