//! The probability of one decision: a weighted sum of log-odds, learnt by gradient descent.

use std::array::from_fn;

use super::forecast::DISTRIBUTIONS;
use super::history::{CONTEXTS, Contexts, REGIMES};
use super::search::KINDS;
use crate::entropy::adaptive::Coder;
use crate::entropy::cost::log2;

const INPUTS: usize = 16;
const MATCH: usize = CONTEXTS + DISTRIBUTIONS;
const CONFIDENCES: usize = 32;
/// Calm stretches have few surprises, each with large inputs, and so learn in smaller steps.
const RATES: [f32; REGIMES] = [0.000_3, 0.001_4, 0.001_4, 0.000_6];
/// Counts are in sixteenths, so that they can fade.
const ONE: u16 = 16;

/// Whether the symbol is at least `threshold`.
pub(super) struct Decision {
    pub(super) threshold: u32,
    /// Which ends of the interval are still open.
    pub(super) shape: u32,
    pub(super) kind: usize,
    /// Each distribution's mass on the two sides.
    pub(super) below: [f32; DISTRIBUTIONS],
    pub(super) above: [f32; DISTRIBUTIONS],
    /// The chances of the single likely symbols on the two sides.
    pub(super) spikes: [f32; 2],
    pub(super) expected: Option<bool>,
}

pub(super) struct Mixer {
    /// A check of 8 bits, then 12 bits each for the counts of zeros and of ones.
    slots: Vec<u32>,
    /// An input's weight is the sum of one for the kind of decision and, for counts, one for their size.
    by_kind: [[[f32; INPUTS]; 2 * KINDS]; REGIMES],
    by_confidence: [[f32; CONFIDENCES]; CONTEXTS],
    by_trust: [f32; 8],
    /// How much faster than in the end it still learns.
    haste: f32,
}

/// The probability for these log-odds in bits.
#[inline(always)]
fn squash(odds: f32) -> f32 {
    let exponent = 32.0 - odds.clamp(-20.0, 20.0);
    let whole = exponent as i32;
    let part = exponent - whole as f32;
    let power = 1.0 + part * (0.695_5 + part * (0.226_2 + part * 0.078_3));
    1.0 / (1.0 + power * f32::from_bits(((whole + 95) as u32) << 23))
}

impl Mixer {
    pub(super) fn new(rows: usize) -> Self {
        let mut weights = [0.0; INPUTS];
        weights[..CONTEXTS].fill(0.15);
        weights[CONTEXTS..MATCH].copy_from_slice(&[0.2, 0.1, 0.0, 0.0]);
        weights[MATCH + 1] = 0.7;
        Self {
            slots: vec![0; (32 * rows.clamp(64, 1 << 15)).next_power_of_two()],
            by_kind: [[weights; 2 * KINDS]; REGIMES],
            by_confidence: [[0.0; CONFIDENCES]; CONTEXTS],
            by_trust: [0.0; 8],
            haste: 6.0,
        }
    }

    #[inline(always)]
    pub(super) fn code(&mut self, coder: &mut impl Coder, contexts: &Contexts, decision: &Decision, bit: bool) -> bool {
        let mask = self.slots.len() - 1;
        let (mut places, mut checks) = ([0u32; CONTEXTS], [0u32; CONTEXTS]);
        for i in 0..CONTEXTS {
            // Neighbouring thresholds share a cache line.
            let threshold = decision.threshold.wrapping_sub(contexts.origins[i]).wrapping_add(8);
            let group = contexts.hashes[i].wrapping_add((threshold >> 4).wrapping_mul(0x85eb_ca6b));
            let group = (group ^ group >> 15).wrapping_mul(0x2c1b_3c6d);
            places[i] = (group >> 10) ^ ((threshold & 15) ^ (decision.shape * 21));
            checks[i] = (group.wrapping_add(decision.shape) & 0xff) << 24;
        }
        let found: [u32; CONTEXTS] = from_fn(|i| self.slots[places[i] as usize & mask]);
        let found: [u32; CONTEXTS] = from_fn(|i| if found[i] & 0xff00_0000 == checks[i] { found[i] } else { 0 });
        let zeros: [i32; CONTEXTS] = from_fn(|i| (found[i] >> 12 & 0xfff) as i32);
        let ones: [i32; CONTEXTS] = from_fn(|i| (found[i] & 0xfff) as i32);

        let odds: [f32; DISTRIBUTIONS] = from_fn(|i| {
            log2((decision.above[i].max(0.0) + 1e-14) / (decision.below[i].max(0.0) + 1e-14)).clamp(-12.0, 12.0)
        });
        let blend = |masses: &[f32; DISTRIBUTIONS], spike: f32| {
            let smooth = (0.5 * masses[0] + 0.15 * masses[1]) + (0.2 * masses[2] + 0.15 * masses[3]);
            smooth.max(0.0) * (1.0 - contexts.repeat_chance).max(0.02) + 4.0 * spike + 1e-14
        };
        let (below, above) = (blend(&decision.below, decision.spikes[0]), blend(&decision.above, decision.spikes[1]));
        // Counts start from the blend of the distributions, and say how far they depart from it.
        let prior = (above / (below + above)).clamp(0.000_2, 0.999_8);
        let prior_odds = log2(prior / (1.0 - prior));
        let strength = 2.5 * f32::from(ONE);
        let mut inputs = [0.0; INPUTS];
        let mut confidences = [0; CONTEXTS];
        for i in 0..CONTEXTS {
            let ratio = (ones[i] as f32 + strength * prior) / (zeros[i] as f32 + strength * (1.0 - prior));
            inputs[i] = log2(ratio) - prior_odds;
            let half_octaves = (((zeros[i] + ones[i] + 16) as f32).to_bits() >> 22) - (131 << 1);
            confidences[i] = 2 * half_octaves + u32::from(zeros[i].min(ones[i]) == 0);
        }
        inputs[CONTEXTS..MATCH].copy_from_slice(&odds);
        let sign = decision.expected.map_or(0.0, |expected| if expected { 1.0 } else { -1.0 });
        inputs[MATCH] = 2.0 * sign;
        inputs[MATCH + 1] = prior_odds;
        inputs[MATCH + 2] = 4.0 * prior - 2.0;
        inputs[MATCH + 3] = 2.0 * (sign + sign * sign * (1.0 - 2.0 * prior));

        let confidences = confidences.map(|confidence| confidence as usize % CONFIDENCES);
        let weights = &mut self.by_kind[contexts.regime][2 * decision.kind + usize::from(decision.expected.is_some())];
        let extra: [f32; CONTEXTS] = from_fn(|i| self.by_confidence[i][confidences[i]]);
        let terms: [f32; CONTEXTS] =
            from_fn(|i| (weights[i] + extra[i]) * inputs[i] + weights[CONTEXTS + i] * inputs[CONTEXTS + i]);
        let sums: [f32; 4] = from_fn(|i| terms[i] + terms[i + 4]);
        let chance = squash((sums[0] + sums[2]) + (sums[1] + sums[3]) + self.by_trust[contexts.trust] * sign);
        let bit = coder.code(((chance * 65536.0) as u16).max(1), bit);

        let step = (f32::from(u8::from(bit)) - chance) * RATES[contexts.regime] * (1.0 + self.haste);
        self.haste = self.haste * 0.9999 + 1e-9;
        weights.iter_mut().zip(inputs).for_each(|(weight, input)| *weight += step * input);
        self.by_trust[contexts.trust] += 8.0 * step * sign;
        let learnt: [u32; CONTEXTS] = from_fn(|i| {
            let fade = |count: i32| count - (count >> 6);
            let fade_more = |count: i32| count - ((count + 32) >> 6);
            let (zeros, ones) = if bit {
                (fade_more(zeros[i]), fade(ones[i]) + i32::from(ONE))
            } else {
                (fade(zeros[i]) + i32::from(ONE), fade_more(ones[i]))
            };
            checks[i] | (zeros << 12 | ones) as u32
        });
        for i in 0..CONTEXTS {
            self.by_confidence[i][confidences[i]] = extra[i] + step * inputs[i];
            self.slots[places[i] as usize & mask] = learnt[i];
        }
        bit
    }
}
