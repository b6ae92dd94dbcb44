//! The predictor and the mirror on dealt values, in 32 bits.

use super::Predictor;
use crate::coding::entropy::lanes::Dealt;
use crate::support::simd::{self, Kernel, Vector, WIDTH};

/// Replaces values by their residuals. `seeds` has the value before each lane's first.
pub(crate) fn to_residuals(predictor: &Predictor, seeds: &[i64], dealt: &mut Dealt) {
    simd::run(dealt.lanes(), Pass::<true> { predictor, seeds, dealt });
}

pub(crate) fn to_values(predictor: &Predictor, seeds: &[i64], dealt: &mut Dealt) {
    simd::run(dealt.lanes(), Pass::<false> { predictor, seeds, dealt });
}

struct Pass<'a, const ENCODES: bool> {
    predictor: &'a Predictor,
    seeds: &'a [i64],
    dealt: &'a mut Dealt,
}

impl<const ENCODES: bool> Kernel for Pass<'_, ENCODES> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) {
        let Predictor { anchor, drift, ref taps } = *self.predictor;
        let (zero, drift, top_bit) = (V::splat(0), V::splat(drift as i32), V::splat(31));
        let mut seeds = [zero; GROUPS];
        for (seeds, wide) in seeds.iter_mut().zip(self.seeds.as_chunks::<WIDTH>().0) {
            *seeds = V::narrow(wide);
        }
        let mut values = vec![seeds; anchor.next_power_of_two()];
        let mut changes = vec![[zero; GROUPS]; (self.predictor.reach() - anchor).next_power_of_two()];
        let (value_mask, change_mask) = (values.len() - 1, changes.len() - 1);
        let (mut mirrors, is_anchored) = ([zero; GROUPS], V::splat(-i32::from(anchor > 0)));
        for (step, rows) in self.dealt.steps_mut::<GROUPS>().iter_mut().enumerate() {
            let mut sums = [zero; GROUPS];
            for tap in taps {
                let (weight, past) =
                    (V::splat(tap.weight.to_bits() as i32), &changes[step.wrapping_sub(tap.lag) & change_mask]);
                for group in 0..GROUPS {
                    sums[group] = sums[group].add_f32(weight.mul_f32(past[group]));
                }
            }
            let anchors = values[step.wrapping_sub(if step < anchor { 1 } else { anchor }) & value_mask];
            for group in 0..GROUPS {
                let (given, mirror) = (V::load(&rows[group]), mirrors[group]);
                let (start, expected) = (anchors[group].and(is_anchored).add(drift), sums[group].round_f32());
                let (change, sign);
                if ENCODES {
                    change = given.sub(start);
                    let flipped = change.sub(expected).xor(mirror).sub(mirror);
                    sign = flipped.shr_signed(top_bit);
                    rows[group] = flipped.add(flipped).xor(sign).row();
                } else {
                    sign = zero.sub(given.and(V::splat(1)));
                    change = given.shr_by(1).xor(sign).xor(mirror).sub(mirror).add(expected);
                    rows[group] = start.add(change).row();
                }
                mirrors[group] = mirror.xor(sign);
                values[step & value_mask][group] = start.add(change);
                changes[step & change_mask][group] = if step < anchor { zero } else { change.to_f32() };
            }
        }
    }
}
