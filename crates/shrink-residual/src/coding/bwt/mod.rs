//! Format 2's block-sorting coder: a Burrows–Wheeler transform of whole integers, then adaptive entropy coding.
//!
//! Each integer is split into low bits, which are stored as they are, and a high part. A dictionary lists the high
//! parts that occur, and an integer's *symbol* is its place there. `docs/format/paper.md` has the bytes, and
//! `encoder::paper` the writer.

pub(crate) mod ans;
pub(crate) mod model;

use self::model::Model;
use crate::coding::entropy::adaptive;
use crate::coding::entropy::integers::IntegerModel;
use crate::support::error::ensure;
use crate::support::number::bit_length;
use crate::support::wire::{Cursor, Put};
use crate::{Error, Result};

/// Blocks are independent, so they can be coded on any number of threads and give the same bytes.
pub(crate) const BLOCK_LENGTH: usize = 1 << 20;
pub(crate) const MOST_SYMBOLS: usize = 1 << u16::BITS;
/// A gap in the dictionary is coded in the context of the bit length of the gap before it.
const GAP_CONTEXTS: usize = u64::BITS as usize + 1;

/// `entries` rise, and there is at least one.
pub(crate) fn write_dictionary(entries: &[i64], out: &mut Vec<u8>) {
    out.put_count(entries.len() - 1);
    out.put_signed(entries[0]);
    if entries.len() == 1 {
        return;
    }
    let mut model = IntegerModel::new(GAP_CONTEXTS);
    let mut encoder = adaptive::Encoder::default();
    let mut context = 0;
    for pair in entries.windows(2) {
        let gap = pair[1].wrapping_sub(pair[0]).wrapping_sub(1);
        model.encode_near(&mut encoder, context, gap);
        context = bit_length(gap.unsigned_abs()) as usize;
    }
    out.put_section(&encoder.finish());
}

fn read_dictionary(cursor: &mut Cursor, most_entries: usize) -> Result<Vec<i64>> {
    let gaps = cursor.count(most_entries - 1)?;
    let mut entries = vec![cursor.signed()?];
    if gaps == 0 {
        return Ok(entries);
    }
    let mut model = IntegerModel::new(GAP_CONTEXTS);
    let mut decoder = adaptive::Decoder::new(cursor.section()?);
    let mut context = 0;
    for place in 0..gaps {
        let gap = model.decode_near(&mut decoder, context);
        entries.push(entries[place].wrapping_add(gap).wrapping_add(1));
        context = bit_length(gap.unsigned_abs()) as usize;
    }
    Ok(entries)
}

/// Decodes a block of `length` integers, from 1 to [`BLOCK_LENGTH`].
pub(crate) fn read_block(bytes: &[u8], length: usize) -> Result<Vec<i64>> {
    let mut cursor = Cursor::new(bytes);
    let low_bits = cursor.count(i64::BITS as usize - 1)? as u32;
    let dictionary = read_dictionary(&mut cursor, length.min(MOST_SYMBOLS))?;
    if dictionary.len() == 1 && low_bits == 0 {
        cursor.finish()?;
        return Ok(vec![dictionary[0]; length]);
    }
    let primary = cursor.count(length)?;
    let mut decoder = ans::Decoder::new(cursor.rest())?;
    let mut model = Model::new(dictionary.len());
    let transformed: Vec<u16> = (0..length).map(|_| model.code(&mut decoder, 0)).collect();
    let order = stable_order(&transformed, dictionary.len())?;

    // The nth suffix that starts with a symbol is one longer than the nth suffix that the symbol stands before.
    let mut values = Vec::with_capacity(length);
    let mut rank = primary;
    for _ in 0..length {
        let place = *order.get(rank.wrapping_sub(1)).ok_or(Error::Damaged("a sorted block ends early"))? as usize;
        rank = place + usize::from(place >= primary);
        values.push(dictionary[usize::from(transformed[place])] << low_bits | decoder.bits(low_bits) as i64);
    }
    decoder.finish()?;
    Ok(values)
}

/// The places of `symbols`, ordered by symbol and then by place: a counting sort.
fn stable_order(symbols: &[u16], alphabet: usize) -> Result<Vec<u32>> {
    ensure(symbols.iter().all(|&symbol| usize::from(symbol) < alphabet), "a symbol is not in the dictionary")?;
    let mut fronts = vec![0; alphabet + 1];
    symbols.iter().for_each(|&symbol| fronts[usize::from(symbol) + 1] += 1);
    (1..alphabet).for_each(|symbol| fronts[symbol] += fronts[symbol - 1]);
    let mut order = vec![0; symbols.len()];
    for (place, &symbol) in (0..).zip(symbols) {
        let front = &mut fronts[usize::from(symbol)];
        order[*front] = place;
        *front += 1;
    }
    Ok(order)
}
