//! One level of every key's series, as one block.

use std::io;
use std::ops::Range;

use shrink_residual::{Error, Result};

use crate::layout::packed::{Effort, Packed, pack};
use crate::layout::wire::{Cursor, Put};

/// The one way of bundling so far.
pub(crate) const CODEC: u8 = 0;
/// Short blocks are largely the same few fields, which a general compressor removes. Longer ones are not worth its time.
const MOST_PACKED_BYTES_PER_KEY: usize = 1024;
/// No codec comes near these sizes, which limit what a forged bundle can unpack to.
const MAX_BYTES_PER_ROW: u64 = 32;
const MAX_BYTES_PER_KEY: u64 = 256;

/// Takes the codec and the bytes of each key's block.
pub(crate) fn write(blocks: &[(u8, &[u8])]) -> io::Result<Vec<u8>> {
    let mut content: Vec<u8> = blocks.iter().map(|&(codec, _)| codec).collect();
    blocks.iter().for_each(|(_, bytes)| content.put_count(bytes.len()));
    blocks.iter().for_each(|(_, bytes)| content.extend_from_slice(bytes));
    let effort = if content.len() <= MOST_PACKED_BYTES_PER_KEY * blocks.len() { Effort::Light } else { Effort::None };
    let mut bundle = Vec::new();
    pack(&content, effort, &mut bundle)?;
    Ok(bundle)
}

pub(super) struct Bundle {
    /// Starts with each key's codec.
    content: Vec<u8>,
    places: Vec<Range<usize>>,
}

impl Bundle {
    pub(super) fn read(codec: u8, bytes: &[u8], keys: usize, rows: usize) -> Result<Self> {
        if codec != CODEC {
            return Err(Error::UnknownCodec(codec));
        }
        let most_bytes = MAX_BYTES_PER_ROW * rows as u64 + MAX_BYTES_PER_KEY * keys as u64;
        Self::parse(bytes, keys, most_bytes).ok_or(Error::Damaged("its bundle of keys is malformed"))
    }

    fn parse(bytes: &[u8], keys: usize, most_bytes: u64) -> Option<Self> {
        let content = Packed::read(Cursor(bytes))?.unpack(most_bytes)?.into_owned();
        let mut cursor = Cursor(content.get(keys..)?);
        let lengths: Vec<usize> = (0..keys).map(|_| cursor.unsigned()).collect::<Option<_>>()?;
        let place = |length: usize| {
            let start = content.len() - cursor.0.len();
            cursor.take(length).map(|_| start..start + length)
        };
        let places = lengths.into_iter().map(place).collect::<Option<_>>()?;
        cursor.0.is_empty().then_some(Self { content, places })
    }

    /// The codec and the bytes.
    pub(super) fn block(&self, key: usize) -> (u8, &[u8]) {
        (self.content[key], &self.content[self.places[key].clone()])
    }
}
