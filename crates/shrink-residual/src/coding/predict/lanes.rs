//! The predictor in every lane at once, in wrapping 32-bit integers.

use super::Predictor;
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
    let Predictor { anchor, drift, ref taps } = *predictor;
    let zero = V::splat(0);
    let drift = V::splat(drift as i32);
    let is_anchored = V::splat(-i32::from(anchor > 0));
    let mut previous = seeds;
    if anchor <= 1 && taps.is_empty() {
        for (step, rows) in steps.iter_mut().enumerate() {
            for group in 0..GROUPS {
                let predictions = previous[group].and(is_anchored).add(drift);
                previous[group] = link.convert(step, group, predictions, &mut rows[group]);
            }
        }
        return;
    }

    // Each step waits for the one before, so that one's values and changes stay in registers. Older ones are in rings.
    let (older_taps, last_weight) = match taps.split_last() {
        Some((last, older)) if last.lag == 1 => (older, last.weight),
        _ => (taps.as_slice(), 0.0),
    };
    let last_weight = V::splat(last_weight.to_bits() as i32);
    let mut last_changes = [zero; GROUPS];
    let mut values = vec![seeds; anchor.next_power_of_two()];
    let mut changes = vec![[zero; GROUPS]; (predictor.reach() - anchor).next_power_of_two()];
    let value_mask = values.len() - 1;
    let change_mask = changes.len() - 1;
    for (step, rows) in steps.iter_mut().enumerate() {
        let mut sums = [zero; GROUPS];
        for tap in older_taps {
            let weight = V::splat(tap.weight.to_bits() as i32);
            let past = &changes[step.wrapping_sub(tap.lag) & change_mask];
            for group in 0..GROUPS {
                sums[group] = sums[group].add_f32(weight.mul_f32(past[group]));
            }
        }
        if anchor > 1 && step >= anchor {
            previous = values[step.wrapping_sub(anchor) & value_mask];
        }
        for group in 0..GROUPS {
            let start = previous[group].and(is_anchored).add(drift);
            let expected_changes = sums[group].add_f32(last_weight.mul_f32(last_changes[group])).round_f32();
            previous[group] = link.convert(step, group, start.add(expected_changes), &mut rows[group]);
            last_changes[group] = previous[group].sub(start).to_f32();
        }
        if step < anchor {
            last_changes = [zero; GROUPS];
        }
        if anchor > 1 {
            values[step & value_mask] = previous;
        }
        changes[step & change_mask] = last_changes;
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
        let mirrors = Mirrors::<V, GROUPS, ENCODES>([V::splat(0); GROUPS]);
        walk(self.predictor, simd::narrow_all::<V, GROUPS>(self.seeds), self.rows.steps_mut(), mirrors);
    }
}

/// [`Mirror`](super::Mirror) in every lane: all ones where the next miss is to be negated.
struct Mirrors<V, const GROUPS: usize, const ENCODES: bool>([V; GROUPS]);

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
