//! The predictor in every lane at once, in wrapping 32-bit integers.

use super::{Predictor, Tap};
use crate::coding::lanes::Transposed;
use crate::support::simd::{self, Kernel, Row, Vector};

/// Replaces values by their mirrored residuals. `seeds` has the value before each lane's first.
pub(in crate::coding) fn to_residuals(predictor: &Predictor, seeds: &[i64], values: &mut Transposed) {
    simd::run(values.lanes(), Mirrored::<true> { predictor, seeds, rows: values });
}

/// Undoes [`to_residuals`].
pub(in crate::coding) fn to_values(predictor: &Predictor, seeds: &[i64], residuals: &mut Transposed) {
    simd::run(residuals.lanes(), Mirrored::<false> { predictor, seeds, rows: residuals });
}

/// How values and what is stored for them are tied together, given their predictions.
pub(in crate::coding) trait Link<V> {
    /// Turns `row` from values into what is stored, or the other way. Returns the values in both cases.
    fn convert(&mut self, step: usize, group: usize, predictions: V, row: &mut Row) -> V;
}

/// Runs `predictor` along every lane of `steps`, which `link` converts in place.
#[inline(always)]
pub(in crate::coding) fn walk<V: Vector, const GROUPS: usize>(
    predictor: &Predictor,
    seeds: [V; GROUPS],
    steps: &mut [[Row; GROUPS]],
    mut link: impl Link<V>,
) {
    let mut walker = Walker::new(predictor, seeds, steps.len());
    if walker.is_plain {
        // A loop of its own leaves more registers.
        for (step, rows) in steps.iter_mut().enumerate() {
            walker.plain_step(step, rows, &mut link);
        }
    } else {
        for (step, rows) in steps.iter_mut().enumerate() {
            walker.step(step, rows, &mut link);
        }
    }
}

/// A predictor going through all lanes.
///
/// Each step waits for the one before, so that one's values and changes are kept at hand. Older ones are in rings.
pub(in crate::coding) struct Walker<'a, V, const GROUPS: usize> {
    /// Whether it needs no more than the previous value.
    is_plain: bool,
    anchor: usize,
    is_anchored: V,
    drift: V,
    /// All taps but that for the step before, whose weight is `last_weight`.
    older_taps: &'a [Tap],
    last_weight: V,
    previous: [V; GROUPS],
    last_changes: [V; GROUPS],
    values: Vec<[V; GROUPS]>,
    changes: Vec<[V; GROUPS]>,
}

impl<'a, V: Vector, const GROUPS: usize> Walker<'a, V, GROUPS> {
    /// For at most so many `steps`.
    #[inline(always)]
    pub(in crate::coding) fn new(predictor: &'a Predictor, seeds: [V; GROUPS], steps: usize) -> Self {
        let Predictor { anchor, drift, ref taps } = *predictor;
        let zeros = [V::splat(0); GROUPS];
        let (older_taps, last_weight) = match taps.split_last() {
            Some((last, older)) if last.lag == 1 => (older, last.weight),
            _ => (taps.as_slice(), 0.0),
        };
        Self {
            is_plain: anchor <= 1 && taps.is_empty(),
            anchor,
            is_anchored: V::splat(-i32::from(anchor > 0)),
            drift: V::splat(drift as i32),
            older_taps,
            last_weight: V::splat(last_weight.to_bits() as i32),
            previous: seeds,
            last_changes: zeros,
            values: vec![seeds; anchor.min(steps).next_power_of_two()],
            changes: vec![zeros; (predictor.reach() - anchor).min(steps).next_power_of_two()],
        }
    }

    #[inline(always)]
    fn plain_step(&mut self, step: usize, rows: &mut [Row; GROUPS], link: &mut impl Link<V>) {
        for (group, row) in rows.iter_mut().enumerate() {
            let predictions = self.previous[group].and(self.is_anchored).add(self.drift);
            self.previous[group] = link.convert(step, group, predictions, row);
        }
    }

    /// Steps come in order, from 0.
    #[inline(always)]
    pub(in crate::coding) fn step(&mut self, step: usize, rows: &mut [Row; GROUPS], link: &mut impl Link<V>) {
        if self.is_plain {
            return self.plain_step(step, rows, link);
        }
        let value_mask = self.values.len() - 1;
        let change_mask = self.changes.len() - 1;
        let mut sums = [V::splat(0); GROUPS];
        for tap in self.older_taps {
            let Some(past_step) = step.checked_sub(tap.lag) else { continue };
            let weight = V::splat(tap.weight.to_bits() as i32);
            let past = &self.changes[past_step & change_mask];
            for group in 0..GROUPS {
                sums[group] = sums[group].add_f32(weight.mul_f32(past[group]));
            }
        }
        if self.anchor > 1 && step >= self.anchor {
            self.previous = self.values[(step - self.anchor) & value_mask];
        }
        for group in 0..GROUPS {
            let start = self.previous[group].and(self.is_anchored).add(self.drift);
            let expected_changes = sums[group].add_f32(self.last_weight.mul_f32(self.last_changes[group])).round_f32();
            self.previous[group] = link.convert(step, group, start.add(expected_changes), &mut rows[group]);
            self.last_changes[group] = self.previous[group].sub(start).to_f32();
        }
        if step < self.anchor {
            self.last_changes = [V::splat(0); GROUPS];
        }
        if self.anchor > 1 {
            self.values[step & value_mask] = self.previous;
        }
        self.changes[step & change_mask] = self.last_changes;
    }
}

struct Mirrored<'a, const ENCODES: bool> {
    predictor: &'a Predictor,
    seeds: &'a [i64],
    rows: &'a mut Transposed,
}

impl<const ENCODES: bool> Kernel for Mirrored<'_, ENCODES> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) {
        let mirrors = Mirrors::<V, GROUPS, ENCODES>::new();
        walk(self.predictor, simd::narrow_all::<V, GROUPS>(self.seeds), self.rows.steps_mut(), mirrors);
    }
}

/// [`Mirror`](super::Mirror) in every lane: all ones where the next miss is to be negated.
pub(in crate::coding) struct Mirrors<V, const GROUPS: usize, const ENCODES: bool>([V; GROUPS]);

impl<V: Vector, const GROUPS: usize, const ENCODES: bool> Mirrors<V, GROUPS, ENCODES> {
    #[inline(always)]
    pub(in crate::coding) fn new() -> Self {
        Self([V::splat(0); GROUPS])
    }
}

impl<V: Vector, const GROUPS: usize, const ENCODES: bool> Link<V> for Mirrors<V, GROUPS, ENCODES> {
    #[inline(always)]
    fn convert(&mut self, _: usize, group: usize, predictions: V, row: &mut Row) -> V {
        let given = V::load(row);
        let mirror = self.0[group];
        let residuals = if ENCODES { given.sub(predictions).negated_in(mirror) } else { given };
        let values = if ENCODES { given } else { predictions.add(given.negated_in(mirror)) };
        self.0[group] = mirror.xor(residuals.shr_signed(V::splat(31)));
        *row = if ENCODES { residuals } else { values }.row();
        values
    }
}
