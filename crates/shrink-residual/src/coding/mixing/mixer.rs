//! Corrects a decision's probability by what was counted in its contexts: a weighted sum of log-odds, learnt by
//! gradient descent.

use bytemuck::cast;

use super::history::{Contexts, REGIMES};
use super::search::KINDS;
use crate::coding::entropy::adaptive::Coder;
use crate::coding::entropy::cost::log2;
use crate::support::simd::{Floats, Vector, WIDTH};

const CONFIDENCES: usize = 32;
/// Calm stretches have few surprises, each with large inputs, and so learn in smaller steps.
const RATES: [f32; REGIMES] = [0.000_6, 0.002_8, 0.002_8, 0.001_2];
/// Counts are in sixteenths, so that they can fade.
const ONE: i32 = 16;

/// Whether the symbol is at least `threshold`.
pub(super) struct Decision {
    pub(super) threshold: u32,
    /// Which ends of the interval are still open.
    pub(super) shape: u32,
    pub(super) kind: usize,
    /// The chance that the mixture gives it.
    pub(super) prior: f32,
    /// The weight of the recent symbols below and above.
    pub(super) recalled: [f32; 2],
}

pub(super) struct Mixer<V> {
    /// A check of 8 bits, then 12 bits each for the counts of zeros and of ones.
    slots: Vec<i32>,
    /// An input's weight is the sum of one for the kind of decision and, for counts, one for their size.
    by_kind: [[[Floats<V>; 2]; 2 * KINDS]; REGIMES],
    by_confidence: [f32; WIDTH * CONFIDENCES],
    /// How much faster than in the end it still learns.
    haste: f32,
    saved_bits: f32,
}

impl<V: Vector> Mixer<V> {
    #[inline(always)]
    pub(super) fn new(rows: usize) -> Self {
        Self {
            slots: vec![0; (32 * rows.clamp(64, 1 << 13)).next_power_of_two()],
            by_kind: [[[Floats::new(0.1), Floats::new(0.0)]; 2 * KINDS]; REGIMES],
            by_confidence: [0.0; WIDTH * CONFIDENCES],
            haste: 6.0,
            saved_bits: 0.0,
        }
    }

    /// What the corrections have saved since the last call.
    pub(super) fn take_saved_bits(&mut self) -> f32 {
        std::mem::take(&mut self.saved_bits)
    }

    /// Each context's slot for this decision, and the check that it must hold.
    #[inline(always)]
    fn locate(&self, contexts: &Contexts, decision: &Decision) -> (V, V) {
        let shape = decision.shape as i32;
        // Neighbouring thresholds share a cache line.
        let threshold = V::splat(decision.threshold.wrapping_add(8) as i32).sub(V::load(&cast(contexts.origins)));
        let group = V::load(&cast(contexts.hashes)).add(threshold.shr_by(4).mul(V::splat(0x05eb_ca6b)));
        let group = group.xor(group.shr_by(15)).mul(V::splat(0x2c1b_3c6d));
        let place = group.shr_by(10).xor(threshold.and(V::splat(15))).xor(V::splat(21 * shape));
        (place.and(V::splat(self.slots.len() as i32 - 1)), group.add(V::splat(shape)).shl_by(24))
    }

    #[inline(always)]
    pub(super) fn code(&mut self, coder: &mut impl Coder, contexts: &Contexts, decision: &Decision, bit: bool) -> bool {
        let (places, checks) = self.locate(contexts, decision);
        let (found, nothing) = (places.look_up(&self.slots), V::splat(0));
        let found = found.and(found.xor(checks).shr_by(24).equals(nothing));
        let [zeros, ones] = [found.shr_by(12).and(V::splat(0xfff)), found.and(V::splat(0xfff))];

        // Counts start from the prior, and say how far they depart from it. So do the recent symbols.
        let (prior, [below, above]) = (decision.prior, decision.recalled);
        let strengths = Floats::<V>::new([0.01, 0.1, 1.0, 5.0, 1e9, 1e9, 1e9, 1e9]);
        let recalled = ((strengths * prior + above) / (strengths * (1.0 - prior) + below)).log2();
        let (prior_odds, strength) = (recalled.lanes()[WIDTH - 1], 2.5 * ONE as f32);
        let counted = (Floats(ones.to_f32()) + strength * prior) / (Floats(zeros.to_f32()) + strength * (1.0 - prior));
        let side = f32::from(above > 0.0) - f32::from(below > 0.0);
        let others = [0.0, 0.0, 0.0, 0.0, 0.6 * prior_odds, 4.0 * prior - 2.0, 2.0 * side, 0.5];
        let inputs = [counted.log2() - prior_odds, (recalled - prior_odds) * 0.5 + others];

        let half_octaves = zeros.add(ones).add(V::splat(ONE)).to_f32().shr_by(22).sub(V::splat(131 << 1));
        let confidences = half_octaves.shl_by(1).sub(zeros.min(ones).equals(nothing));
        let confidences = confidences.shl_by(3).add(V::load(&[0, 1, 2, 3, 4, 5, 6, 7]));
        let extra = Floats(confidences.look_up(bytemuck::cast_slice(&self.by_confidence)));
        let weights = &mut self.by_kind[contexts.regime][2 * decision.kind + usize::from(below == 0.0 || above == 0.0)];
        let odds = ((weights[0] + extra) * inputs[0] + weights[1] * inputs[1]).sum() + prior_odds;
        let chance = 1.0 / (1.0 + Floats::<V>::new(-odds).exp2().lanes()[0]);
        let bit = coder.code(((chance * 65536.0) as u16).max(1), bit);

        self.saved_bits += log2(if bit { chance / prior } else { (1.0 - chance) / (1.0 - prior) });

        let step = (f32::from(bit) - chance) * RATES[contexts.regime] * (1.0 + self.haste);
        self.haste = self.haste * 0.9999 + 1e-9;
        *weights = [weights[0] + inputs[0] * step, weights[1] + inputs[1] * step];
        let (seen, unseen) = if bit { (ones, zeros) } else { (zeros, ones) };
        let seen = seen.sub(seen.shr_by(6)).add(V::splat(ONE)).shl_by(if bit { 0 } else { 12 });
        let unseen = unseen.sub(unseen.add(V::splat(32)).shr_by(6)).shl_by(if bit { 12 } else { 0 });
        let (learnt, extra) = (checks.or(seen).or(unseen).row(), (extra + inputs[0] * step).lanes());
        for (i, (place, confidence)) in places.row().into_iter().zip(confidences.row()).enumerate() {
            self.slots[place as usize] = learnt[i];
            self.by_confidence[confidence as usize % (WIDTH * CONFIDENCES)] = extra[i];
        }
        bit
    }
}
