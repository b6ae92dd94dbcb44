//! Blocks of the `paper` mode: one merged base, and layers that each need only the base.
//!
//! Format 2 keeps the fields of [`base`] and [`layer`], and changes how their [`runs`] of integers are coded.

pub(crate) mod base;
pub(crate) mod layer;
mod model;
pub(crate) mod runs;
mod transform;

use self::model::Model;
use self::runs::BlockCoding;
use super::patches;
use crate::coding::entropy::adaptive::Decoder;
use crate::support::number::Number;
use crate::support::wire::Cursor;
use crate::{Result, Segment};

/// Decoding a block takes some 130 MB, so only one is decoded at a time.
const CODING: BlockCoding = BlockCoding { length: 1 << 21, is_parallel: false, take: take_block, read: read_block };
const MOST_WIDTH: usize = u64::BITS as usize;

pub(crate) fn segments(base: &mut Cursor, rows: usize) -> Result<Vec<Segment>> {
    base::segments(base, rows, &CODING)
}

/// Fills `out` with the values at `layer`, or at the base.
pub(crate) fn decode<T: Number>(base: &mut Cursor, layer: Option<&[u8]>, out: &mut [T]) -> Result<()> {
    base::decode(base, out, &CODING)?;
    let Some(mut cursor) = layer.map(Cursor::new) else { return Ok(()) };
    layer::add_residuals(&mut cursor, out, &CODING)?;
    patches::apply(&mut cursor, out)?;
    cursor.finish()
}

fn take_block<'a>(cursor: &mut Cursor<'a>) -> Result<&'a [u8]> {
    let bytes = cursor.rest();
    cursor.signed()?;
    if cursor.count(MOST_WIDTH)? > 0 {
        cursor.unsigned()?;
        cursor.section()?;
    }
    Ok(&bytes[..bytes.len() - cursor.rest().len()])
}

fn read_block(bytes: &[u8], length: usize) -> Result<Vec<i64>> {
    let mut cursor = Cursor::new(bytes);
    let least = cursor.signed()?;
    let width = cursor.count(MOST_WIDTH)?;
    if width == 0 {
        return Ok(vec![least; length]);
    }
    let primary = cursor.count(length)?;
    let mut decoder = Decoder::new(cursor.section()?);
    let mut model = Model::new(width, length);
    let sorted: Vec<u64> = (0..length).map(|_| model.decode(&mut decoder)).collect();
    drop(model);
    Ok(transform::inverse(&sorted, primary)?.into_iter().map(|symbol| least.wrapping_add_unsigned(symbol)).collect())
}
