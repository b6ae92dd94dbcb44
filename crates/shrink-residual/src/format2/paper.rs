//! Blocks of the `paper` mode. They have the fields of format 1, with every run of integers in [`bwt`] blocks.

use crate::coding::bwt;
use crate::format1::paper::runs::{BlockCoding, Run};
use crate::format1::paper::{base, layer};
use crate::support::number::Number;
use crate::support::wire::Cursor;
use crate::{Error, Result, Segment};

pub(crate) const CODING: BlockCoding = BlockCoding {
    length: bwt::BLOCK_LENGTH,
    is_parallel: true,
    take: |cursor| cursor.section(),
    read: bwt::read_block,
};

pub(crate) fn segments(base: &mut Cursor, rows: usize) -> Result<Vec<Segment>> {
    base::segments(base, rows, &CODING)
}

/// Fills `out` with the values at `layer`, or at the base.
pub(crate) fn decode<T: Number>(base: &mut Cursor, layer: Option<&[u8]>, out: &mut [T]) -> Result<()> {
    base::decode(base, out, &CODING)?;
    let Some(mut cursor) = layer.map(Cursor::new) else { return Ok(()) };
    layer::add_residuals(&mut cursor, out, &CODING)?;
    apply_patches(&mut cursor, out)?;
    cursor.finish()
}

fn apply_patches<T: Number>(cursor: &mut Cursor, values: &mut [T]) -> Result<()> {
    let count = cursor.count(values.len())?;
    let gaps = Run::take(cursor, count, &CODING)?;
    let corrections = Run::take(cursor, count, &CODING)?;
    let [mut gaps, mut corrections] = [&gaps, &corrections].map(Run::reader);
    let mut rows = values.iter_mut();
    for _ in 0..count {
        let value = rows.nth(gaps.read()?).ok_or(Error::Damaged("a patch lies past the last row"))?;
        *value = T::from_ordinal(value.ordinal().wrapping_add(corrections.read()?));
    }
    Ok(())
}
