//! The least and the greatest of a run.

use crate::support::number::{Number, greater, lesser};
use crate::support::simd;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent<T> {
    pub(crate) least: T,
    pub(crate) greatest: T,
    /// Otherwise the other two mean nothing.
    pub(crate) is_finite: bool,
}

impl<T: Number> Extent<T> {
    /// Zero to zero for no values.
    pub(crate) fn of(values: &[T]) -> Self {
        const SIDE_BY_SIDE: usize = 16;
        let first = values.first().copied().unwrap_or_default();
        if !T::IS_FLOAT {
            // The compiler may reorder this one by itself.
            let widen =
                |(least, greatest): (i64, i64), value: &T| (least.min(value.ordinal()), greatest.max(value.ordinal()));
            let (least, greatest) = simd::widest(
                #[inline(always)]
                move || values.iter().fold((first.ordinal(), first.ordinal()), widen),
            );
            return Self { least: T::from_ordinal(least), greatest: T::from_ordinal(greatest), is_finite: true };
        }
        let (chunks, rest) = values.as_chunks::<SIDE_BY_SIDE>();
        let mut last = [first; SIDE_BY_SIDE];
        last[..rest.len()].copy_from_slice(rest);
        let (least, greatest, poison) = simd::widest(
            #[inline(always)]
            move || {
                let mut least = last;
                let mut greatest = last;
                let mut poison = last.map(|value| value.to_f64() * 0.0);
                for chunk in chunks {
                    for lane in 0..SIDE_BY_SIDE {
                        least[lane] = lesser(least[lane], chunk[lane]);
                        greatest[lane] = greater(greatest[lane], chunk[lane]);
                        poison[lane] += chunk[lane].to_f64() * 0.0;
                    }
                }
                (least, greatest, poison)
            },
        );
        let least = least.into_iter().fold(first, lesser);
        let greatest = greatest.into_iter().fold(first, greater);
        Self { least, greatest, is_finite: poison == [0.0; SIDE_BY_SIDE] }
    }

    pub(crate) fn contains(self, value: T) -> bool {
        self.least <= value && value <= self.greatest
    }

    pub(crate) fn magnitude(self) -> f64 {
        greater(self.least.to_f64().abs(), self.greatest.to_f64().abs())
    }

    /// Half, because the whole may overflow.
    pub(crate) fn half_range(self) -> f64 {
        self.greatest.to_f64() / 2.0 - self.least.to_f64() / 2.0
    }

    /// The distance in ordinals.
    pub(crate) fn span(self) -> u64 {
        self.greatest.ordinal().abs_diff(self.least.ordinal())
    }
}
