//! For a lone bound that is wide beside the data's movement: values that are held for as long as the bound allows.
//!
//! On cells as wide as the bound allows, a value near an edge flickers across it. On points half as far apart, every
//! value may take either of two, and most take the one that the row before had. No finer layer can follow, since a
//! point no longer says which cell its value lay in.

use crate::Bound;
use crate::model::lattice::{Lattice, Linear, Whole};
use crate::support::buffer::Buffer;
use crate::support::extent::Extent;
use crate::support::number::Number;

/// A lattice, and for each row the first and last index that meet the bound.
pub(crate) struct Leeway {
    pub(crate) lattice: Lattice,
    first: Buffer<i64>,
    last: Buffer<i64>,
}

impl Leeway {
    /// None if the bound leaves no choice.
    pub(crate) fn of<T: Number>(values: &[T], extent: Extent<T>, bound: Bound) -> Option<Self> {
        if !T::IS_FLOAT {
            let reach = (bound.get() as i64).min(1 << 52);
            let whole = Whole { step: reach, phase: 0, centre: 0 };
            let below = |shift: i64| {
                Buffer::filled_from(values.iter().map(|value| whole.index(value.ordinal().saturating_add(shift))))
            };
            return (reach > 0).then(|| Self { lattice: Lattice::Whole(whole), first: below(-1), last: below(reach) });
        }
        let single = size_of::<T>() == 4;
        let rounding = extent.magnitude() * if single { f32::EPSILON.into() } else { 1e-14 };
        let reach = bound.get() * (1.0 - 1e-7) - rounding;
        if !(4.0 * rounding + 1e-290..1e300).contains(&reach) {
            return None;
        }
        let linear = Linear::decimal(reach, 3);
        let inward = reach - 0.5 * linear.spacing();
        let nearest = |shift: f64| Buffer::filled_from(values.iter().map(|value| linear.index(value.to_f64() + shift)));
        Some(Self { lattice: Lattice::linear(linear, single), first: nearest(-inward), last: nearest(inward) })
    }

    /// Indices that differ from those `lag` rows before as seldom as can be, and then by as little.
    pub(crate) fn held(&self, lag: usize) -> Buffer<i64> {
        let (first, last, rows) = (&*self.first, &*self.last, self.first.len());
        let mut indices = Buffer::new(rows);
        for mut start in 0..lag.min(rows) {
            let mut held = first[start];
            while start < rows {
                let (mut low, mut high, mut end) = (first[start], last[start], start + lag);
                while end < rows && low.max(first[end]) <= high.min(last[end]) {
                    (low, high, end) = (low.max(first[end]), high.min(last[end]), end + lag);
                }
                held = held.max(low).min(high);
                indices[start..end.min(rows)].iter_mut().step_by(lag).for_each(|index| *index = held);
                start = end;
            }
        }
        indices
    }
}
