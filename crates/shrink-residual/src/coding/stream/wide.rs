//! Values that span more than the 32 bits of a lane.
//!
//! One stream gives their low 32 bits. Each value is taken to lie near the one before, and a stream of carries, which
//! are mostly zero, makes up the rest.

use super::Reader;
use crate::Result;

fn nearest_with_low_bits(before: i64, low_bits: i64) -> i64 {
    before.wrapping_add((low_bits.wrapping_sub(before) as i32).into())
}

/// `start` stands before the first value.
pub(crate) fn carries(start: i64, values: &[i64]) -> Vec<i64> {
    let before = [start].into_iter().chain(values.iter().copied());
    values
        .iter()
        .zip(before)
        .map(|(&value, before)| value.wrapping_sub(nearest_with_low_bits(before, value)) >> 32)
        .collect()
}

/// Undoes [`carries`], for `values` whose low 32 bits are right.
pub(in crate::coding) fn add_carries(start: i64, carries: &[i64], values: &mut [i64]) {
    let mut before = start;
    for (value, carry) in values.iter_mut().zip(carries) {
        before = nearest_with_low_bits(before, *value).wrapping_add(carry << 32);
        *value = before;
    }
}

pub(super) fn read(reader: &mut Reader, out: &mut [i64]) -> Result<()> {
    let start = reader.cursor.signed()?;
    reader.read_into(out)?;
    add_carries(start, &reader.read(out.len())?, out);
    Ok(())
}
