//! The eight bytes after the version, which say where the file is while an append rewrites its end.

use crate::{Error, Result};

pub(crate) const STATE_BYTES: usize = 8;
/// A journal opens with its length.
pub(crate) const JOURNAL_PREFIX_BYTES: u64 = 8;
pub(crate) const OFFSET_BITS: u8 = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum State {
    /// The file is all the bytes that there are.
    AtRest,
    /// The file ends here, and what follows is scrap.
    EndsAt(u64),
    /// The file's bytes from `cut` on stand in a journal, `1 << gap_bits` bytes further on.
    Journaled { cut: u64, gap_bits: u8 },
}

impl State {
    pub(crate) fn to_bytes(self) -> [u8; STATE_BYTES] {
        let (offset, gap_bits) = match self {
            Self::AtRest => (0, 0),
            Self::EndsAt(end) => (end, 0),
            Self::Journaled { cut, gap_bits } => (cut, gap_bits),
        };
        let mut bytes = offset.to_le_bytes();
        bytes[6] = gap_bits;
        bytes[7] = parity(&bytes[..7]);
        bytes
    }

    pub(crate) fn from_bytes(bytes: [u8; STATE_BYTES]) -> Result<Self> {
        let damaged = || Error::damaged("the header", "its state is invalid");
        match (u64::from_le_bytes(bytes) & ((1 << OFFSET_BITS) - 1), bytes[6]) {
            _ if parity(&bytes) != 0 => Err(damaged()),
            (0, 0) => Ok(Self::AtRest),
            (end @ 1.., 0) => Ok(Self::EndsAt(end)),
            (cut @ 1.., gap_bits @ ..=OFFSET_BITS) => Ok(Self::Journaled { cut, gap_bits }),
            _ => Err(damaged()),
        }
    }
}

pub(crate) fn journal_offset(cut: u64, gap_bits: u8) -> u64 {
    cut + (1 << gap_bits)
}

fn parity(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |parity, byte| parity ^ byte)
}
