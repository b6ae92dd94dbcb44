//! Corrects a decision's probability by what was counted in its contexts: a weighted sum of log-odds, learnt by
//! gradient descent.

use bytemuck::cast;

use super::generation::Generation;
use super::history::{Contexts, REGIMES};
use super::search::KINDS;
use crate::coding::entropy::adaptive::Coder;
use crate::coding::entropy::cost::log2;
use crate::support::simd::{Floats, Vector, WIDTH};

/// Calm stretches have few surprises, each with large inputs, and so learn in smaller steps.
const RATES: [f32; REGIMES] = [0.000_6, 0.002_8, 0.002_8, 0.001_2];
/// At first the rates are multiplied by this much more. It fades with each decision, but not into subnormal numbers.
const FIRST_WARM_UP: f32 = 6.0;
const WARM_UP_MEMORY: f32 = 0.9999;
const WARM_UP_FLOOR: f32 = 1e-9;

/// A slot has a check of 8 bits, then a count of zeros and a count of ones.
const COUNT_BITS: i32 = 12;
const COUNT_MASK: i32 = (1 << COUNT_BITS) - 1;
const CHECK_SHIFT: i32 = 2 * COUNT_BITS;
/// Counts are in sixteenths, so that they can fade.
const ONE: i32 = 16;
/// Each decision takes 1/64 off its slot's counts.
const FADE_SHIFT: i32 = 6;
/// The prior is worth this many counted decisions.
const PRIOR_COUNT: f32 = 2.5;
/// Classes of counts: the half octaves of their sum, and whether one of the two is zero.
const CONFIDENCES: usize = 32;
/// The exponent and top fraction bit of `ONE` as an f32.
const HALF_OCTAVES_OF_ONE: i32 = (ONE as f32).to_bits() as i32 >> HALF_OCTAVE_SHIFT;
const HALF_OCTAVE_SHIFT: i32 = f32::MANTISSA_DIGITS as i32 - 2;

const SLOTS_PER_ROW: usize = 32;
const LEAST_COUNTED_ROWS: usize = 64;
/// Neighbouring thresholds share a cache line of 2⁴ slots.
const LINE_BITS: i32 = 4;
/// Odd numbers that scramble a slot's place, and how far its bits are shifted on the way.
const LINE_FACTOR: i32 = 0x05eb_ca6b;
const SCRAMBLE_FACTOR: i32 = 0x2c1b_3c6d;
const OPEN_ENDS_FACTOR: i32 = 21;
const SCRAMBLE_SHIFT: i32 = 15;
const PLACE_SHIFT: i32 = 10;

/// What the prior is worth beside the recent symbols, in four estimates. The other four lanes are the prior alone.
const PRIOR_WEIGHTS: [f32; WIDTH] = [0.01, 0.1, 1.0, 5.0, 1e9, 1e9, 1e9, 1e9];
// The scales of the inputs that are not counts.
const RECENCY_SCALE: f32 = 0.5;
const ODDS_SCALE: f32 = 0.6;
const SIDE_SCALE: f32 = 2.0;
const BIAS: f32 = 0.5;

/// `probability` as the binary coder takes it.
#[inline(always)]
pub(super) fn chance_of(probability: f32) -> u16 {
    ((probability * (1 << u16::BITS) as f32) as u16).max(1)
}

/// Whether the symbol is at least `threshold`.
pub(super) struct Decision {
    pub(super) threshold: u32,
    /// Which ends of the interval are still open.
    pub(super) open_ends: u32,
    pub(super) kind: usize,
    /// The chance that the mixture gives it.
    pub(super) prior: f32,
    /// The weight of the recent symbols below and above.
    pub(super) recency: [f32; 2],
}

pub(super) struct Mixer<V> {
    slots: Vec<i32>,
    /// An input's weight is the sum of one for the kind of decision and, for counts, one for their size.
    by_kind: [[[Floats<V>; 2]; 2 * KINDS]; REGIMES],
    by_confidence: [f32; WIDTH * CONFIDENCES],
    settled_rate: f32,
    warm_up: f32,
    saved_bits: f32,
}

impl<V: Vector> Mixer<V> {
    #[inline(always)]
    pub(super) fn new(rows: usize, generation: Generation) -> Self {
        let settings = generation.settings();
        Self {
            slots: vec![
                0;
                (SLOTS_PER_ROW * rows.clamp(LEAST_COUNTED_ROWS, settings.most_counted_rows)).next_power_of_two()
            ],
            by_kind: [[[Floats::new(settings.first_count_weight), Floats::new(0.0)]; 2 * KINDS]; REGIMES],
            by_confidence: [0.0; WIDTH * CONFIDENCES],
            settled_rate: settings.settled_rate,
            warm_up: FIRST_WARM_UP,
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
        let open_ends = decision.open_ends as i32;
        // Half a line is added, so that the origin lies in the middle of one.
        let threshold = V::splat(decision.threshold.wrapping_add(1 << (LINE_BITS - 1)) as i32);
        let threshold = threshold.sub(V::load(&cast(contexts.origins)));
        let line = V::load(&cast(contexts.hashes)).add(threshold.shr_by(LINE_BITS).mul(V::splat(LINE_FACTOR)));
        let line = line.xor(line.shr_by(SCRAMBLE_SHIFT)).mul(V::splat(SCRAMBLE_FACTOR));
        let in_line = threshold.and(V::splat((1 << LINE_BITS) - 1));
        let place = line.shr_by(PLACE_SHIFT).xor(in_line).xor(V::splat(OPEN_ENDS_FACTOR * open_ends));
        (place.and(V::splat(self.slots.len() as i32 - 1)), line.add(V::splat(open_ends)).shl_by(CHECK_SHIFT))
    }

    /// Codes one decision, and returns it. The decoder ignores `bit`.
    #[inline(always)]
    pub(super) fn code(&mut self, coder: &mut impl Coder, contexts: &Contexts, decision: &Decision, bit: bool) -> bool {
        let (places, checks) = self.locate(contexts, decision);
        let found = places.look_up(&self.slots);
        let found = found.and(found.xor(checks).shr_by(CHECK_SHIFT).equals(V::splat(0)));
        let zeros = found.shr_by(COUNT_BITS).and(V::splat(COUNT_MASK));
        let ones = found.and(V::splat(COUNT_MASK));
        let (inputs, prior_odds) = inputs(zeros, ones, decision);

        let confidences = confidences(zeros, ones);
        let extra = Floats(confidences.look_up(bytemuck::cast_slice(&self.by_confidence)));
        let is_one_sided = decision.recency[0] == 0.0 || decision.recency[1] == 0.0;
        let weights = &mut self.by_kind[contexts.regime][2 * decision.kind + usize::from(is_one_sided)];
        let odds = ((weights[0] + extra) * inputs[0] + weights[1] * inputs[1]).sum() + prior_odds;
        let probability = 1.0 / (1.0 + Floats::<V>::new(-odds).exp2().lanes()[0]);
        let bit = coder.code(chance_of(probability), bit);

        let prior = decision.prior;
        self.saved_bits += log2(if bit { probability / prior } else { (1.0 - probability) / (1.0 - prior) });
        let step = (f32::from(bit) - probability) * RATES[contexts.regime] * (self.settled_rate + self.warm_up);
        self.warm_up = self.warm_up * WARM_UP_MEMORY + WARM_UP_FLOOR;
        *weights = [weights[0] + inputs[0] * step, weights[1] + inputs[1] * step];
        let slots = checks.or(counted(zeros, ones, bit)).row();
        let extra = (extra + inputs[0] * step).lanes();
        for (i, (place, confidence)) in places.row().into_iter().zip(confidences.row()).enumerate() {
            self.slots[place as usize] = slots[i];
            self.by_confidence[confidence as usize % (WIDTH * CONFIDENCES)] = extra[i];
        }
        bit
    }
}

/// The inputs from the counts, those from the recent symbols and the prior, and the prior's log-odds. Estimates start
/// from the prior, and an input says how far one has departed from it.
#[inline(always)]
fn inputs<V: Vector>(zeros: V, ones: V, decision: &Decision) -> ([Floats<V>; 2], f32) {
    let Decision { prior, recency: [below, above], .. } = *decision;
    let prior_weights = Floats::<V>::new(PRIOR_WEIGHTS);
    let recency_odds = ((prior_weights * prior + above) / (prior_weights * (1.0 - prior) + below)).log2();
    let prior_odds = recency_odds.lanes()[WIDTH - 1];
    let prior_count = PRIOR_COUNT * ONE as f32;
    let counts = (Floats(ones.to_f32()) + prior_count * prior) / (Floats(zeros.to_f32()) + prior_count * (1.0 - prior));
    let side = f32::from(above > 0.0) - f32::from(below > 0.0);
    let others =
        [0.0, 0.0, 0.0, 0.0, ODDS_SCALE * prior_odds, 2.0 * SIDE_SCALE * prior - SIDE_SCALE, SIDE_SCALE * side, BIAS];
    ([counts.log2() - prior_odds, (recency_odds - prior_odds) * RECENCY_SCALE + others], prior_odds)
}

/// For each context, the place of its weight in [`Mixer::by_confidence`].
#[inline(always)]
fn confidences<V: Vector>(zeros: V, ones: V) -> V {
    let total = zeros.add(ones).add(V::splat(ONE));
    let half_octaves = total.to_f32().shr_by(HALF_OCTAVE_SHIFT).sub(V::splat(HALF_OCTAVES_OF_ONE));
    // A true mask is -1.
    let confidences = half_octaves.shl_by(1).sub(zeros.min(ones).equals(V::splat(0)));
    confidences.shl_by(WIDTH.ilog2() as i32).add(V::load(&[0, 1, 2, 3, 4, 5, 6, 7]))
}

/// The slots' counts after `bit`.
#[inline(always)]
fn counted<V: Vector>(zeros: V, ones: V, bit: bool) -> V {
    let [seen, unseen] = if bit { [ones, zeros] } else { [zeros, ones] };
    let seen = seen.sub(seen.shr_by(FADE_SHIFT)).add(V::splat(ONE));
    let unseen = unseen.sub(unseen.add(V::splat(1 << (FADE_SHIFT - 1))).shr_by(FADE_SHIFT));
    if bit { unseen.shl_by(COUNT_BITS).or(seen) } else { seen.shl_by(COUNT_BITS).or(unseen) }
}
