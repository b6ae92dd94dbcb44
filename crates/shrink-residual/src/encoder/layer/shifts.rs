//! Finding the [`Shifts`] of an exact layer.

use crate::Bound;
use crate::coding::prior::Stage;
use crate::encoder::check::Patches;
use crate::encoder::integers;
use crate::format1::shifts::Shifts;
use crate::format2::layer;
use crate::support::number::Number;
use crate::support::wire::Put;

/// Fewer patches are not worth the search.
const LEAST_PATCHES: usize = 16;

/// Writes shifts if they do away with most of the `patches`, and returns the patches that are then left.
pub(super) fn write<T: Number>(stage: &Stage, values: &[T], patches: &Patches, out: &mut Vec<u8>) -> Option<Patches> {
    if patches.count() < LEAST_PATCHES.max(values.len() / 256) {
        return None;
    }
    let indices = &*stage.indices;
    let mut shifts = Shifts::new(indices).filter(|shifts| shifts.in_order().len() < indices.len() * 3 / 4)?;
    let mut points = layer::points::<T>(stage);
    // Each point moves to the last value that has its index.
    for ((&index, point), value) in indices.iter().zip(&*points).zip(values) {
        shifts.set(index, value.ordinal().wrapping_sub(point.ordinal()));
    }
    shifts.apply(indices, &mut points);
    let left = Patches::of(values, &points, Bound::EXACT);
    let stored: Vec<i64> = shifts.in_order().collect();
    if 2 * left.count() + stored.iter().filter(|&&shift| shift != 0).count() >= patches.count() {
        return None;
    }
    out.put_count(stored.len());
    integers::write(&stored, out);
    Some(left)
}
