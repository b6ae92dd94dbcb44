use std::ops::Range;

use crate::{Error, Result};

/// The encoded base, or one encoded layer.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Block {
    /// Says how to read `bytes`.
    pub codec: u8,
    /// Empty for a layer whose bound the layer before it already meets.
    pub bytes: Vec<u8>,
    /// The largest absolute error at this level, as measured. For a layer with the exact bound, zero means the same bits.
    pub error: f64,
}

impl Block {
    pub(crate) fn new(codec: Codec, bytes: Vec<u8>, error: f64) -> Self {
        Self { codec: codec as u8, bytes, error }
    }

    /// A layer that leaves the level before it, whose error is `error`, as it is.
    pub(crate) fn unchanged(error: f64) -> Self {
        Self::new(Codec::Empty, Vec::new(), error)
    }

    /// What the decoder needs of this block.
    pub fn view(&self) -> BlockRef<'_> {
        BlockRef::new(self.codec, &self.bytes)
    }
}

/// A block to decode.
#[derive(Clone, Copy, Debug)]
pub struct BlockRef<'a> {
    pub(crate) codec: u8,
    pub(crate) bytes: &'a [u8],
}

impl<'a> BlockRef<'a> {
    /// Takes the `codec` and `bytes` of a [`Block`].
    pub fn new(codec: u8, bytes: &'a [u8]) -> Self {
        Self { codec, bytes }
    }
}

/// An encoded series.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Encoded {
    /// The segments, and the rows that are exact at every level. Every decode needs it.
    pub base: Block,
    /// One for each bound, from coarse to fine.
    pub layers: Vec<Block>,
    /// Whether the series' guide paid, so that decoding a layer needs it again.
    pub is_guided: bool,
}

/// How closely one segment of a base follows the values.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SegmentAccuracy {
    /// The rows of the segment.
    pub rows: Range<usize>,
    /// No row of the decoded base is further from its original. It is rounded up, so it may exceed the block's error.
    pub error: f64,
    /// The originals less the decoded base, added over the rows, lie from the first to the second. Rows that are exact
    /// at every level add nothing. The interval is infinite where the sum could overflow.
    pub residual_sum: (f64, f64),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Codec {
    /// A base without segments, or a layer without bytes.
    Empty = 0,
    Fast = 1,
    Best = 2,
    Paper = 3,
    /// This and the later ones are format 2's.
    Fast2 = 4,
    Best2 = 5,
    Paper2 = 6,
}

impl Codec {
    pub(crate) fn from_id(id: u8) -> Result<Self> {
        let codecs = [Self::Empty, Self::Fast, Self::Best, Self::Paper, Self::Fast2, Self::Best2, Self::Paper2];
        codecs.into_iter().find(|&codec| codec as u8 == id).ok_or(Error::UnknownCodec(id))
    }
}

/// Which of the layers with these codec ids, from coarse to fine, are needed to decode the last of them.
pub fn layers_needed(codecs: &[u8]) -> Range<usize> {
    let first =
        codecs.iter().rposition(|&codec| codec == Codec::Paper as u8 || codec == Codec::Paper2 as u8).unwrap_or(0);
    first..codecs.len()
}
