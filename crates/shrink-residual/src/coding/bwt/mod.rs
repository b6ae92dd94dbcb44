//! Integers to bytes: a Burrows–Wheeler transform, then an adaptive range coder.

mod bwt;
mod model;

use self::model::Model;
use crate::Result;
use crate::coding::entropy::adaptive::{Decoder, Encoder};
use crate::support::number::bit_length;
use crate::support::wire::{Cursor, Put};

/// Keeps the suffix array of eight-byte symbols to 64 MB.
const BLOCK_SYMBOLS: usize = 1 << 21;

pub(crate) fn write(values: &[i64], out: &mut Vec<u8>) {
    for block in values.chunks(BLOCK_SYMBOLS) {
        let least = block.iter().copied().fold(i64::MAX, i64::min);
        let symbols: Vec<u64> = block.iter().map(|value| value.abs_diff(least)).collect();
        let width = bit_length(symbols.iter().fold(0, |all, symbol| all | symbol)) as usize;
        out.put_signed(least);
        out.put_count(width);
        if width == 0 {
            continue;
        }
        let (sorted, primary) = bwt::forward(&symbols, width);
        let (mut model, mut encoder) = (Model::new(width, block.len()), Encoder::default());
        for symbol in sorted {
            model.code(&mut encoder, symbol);
        }
        out.put_count(primary);
        out.put_section(&encoder.finish());
    }
}

pub(crate) fn read(cursor: &mut Cursor, count: usize) -> Result<Vec<i64>> {
    let mut values = Vec::new();
    while values.len() < count {
        let length = BLOCK_SYMBOLS.min(count - values.len());
        let (least, width) = (cursor.signed()?, cursor.count(64)?);
        if width == 0 {
            values.resize(values.len() + length, least);
            continue;
        }
        let primary = cursor.count(length)?;
        let (mut model, mut decoder) = (Model::new(width, length), Decoder::new(cursor.section()?));
        let sorted: Vec<u64> = (0..length).map(|_| model.code(&mut decoder, 0)).collect();
        values.extend(bwt::inverse(&sorted, primary)?.into_iter().map(|symbol| least.wrapping_add_unsigned(symbol)));
    }
    Ok(values)
}
