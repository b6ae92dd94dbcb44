//! The last step of every level: the values that miss its bound are made exact.

use crate::number::{Number, greater};
use crate::wire::{Cursor, Put};
use crate::{Bound, Error, Result, stream};

/// Checks what the decoder will have against the originals, writes the patches, and returns the error that remains.
pub(crate) fn write<T: Number>(originals: &[T], decoded: &[T], bound: Bound, out: &mut Vec<u8>) -> f64 {
    let (mut gaps, mut corrections, mut next_row, mut error) = (Vec::new(), Vec::new(), 0, 0.0);
    for (row, (&original, &decoded)) in originals.iter().zip(decoded).enumerate() {
        if original.is_met_by(decoded, bound) {
            error = greater(original.distance(decoded), error);
        } else {
            gaps.push((row - next_row) as i64);
            corrections.push(original.ordinal().wrapping_sub(decoded.ordinal()));
            next_row = row + 1;
        }
    }
    out.put_count(gaps.len());
    stream::write(&gaps, out);
    stream::write(&corrections, out);
    error
}

pub(crate) fn apply<T: Number>(cursor: &mut Cursor, values: &mut [T]) -> Result<()> {
    let count = cursor.count(values.len())?;
    let (gaps, corrections) = (stream::read(cursor, count)?, stream::read(cursor, count)?);
    let mut rows = values.iter_mut();
    for (&gap, &correction) in gaps.iter().zip(corrections.iter()) {
        let value = usize::try_from(gap).ok().and_then(|gap| rows.nth(gap));
        let value = value.ok_or(Error::Damaged("a patch lies past the last row"))?;
        *value = T::from_ordinal(value.ordinal().wrapping_add(correction));
    }
    Ok(())
}
