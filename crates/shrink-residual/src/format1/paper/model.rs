//! The chance of each bit of a sorted symbol, from the highest down.
//!
//! After sorting, neighbours are alike but the distribution drifts, so estimates of several speeds are mixed.

use std::sync::LazyLock;

use crate::coding::entropy::adaptive::{Coder, Decoder};

/// Log-odds are in 256ths, up to this far from zero.
const MOST_ODDS: i64 = 2815;
/// How many bits each estimate remembers: three of the prefix alone, one after the last symbol, and one of runs.
const MEMORIES: [u16; 5] = [4, 24, 1000, 250, 1000];
const LONGEST_RUN: usize = 7;
/// About e^(2815/256), and e^(-1/256).
const FIRST_POWER: f64 = 59_640.0;
const POWER_RATIO: f64 = 0.996_101_369_470_117_5;
/// 2⁶⁴ over the golden ratio, for Fibonacci hashing.
const HASH_FACTOR: u64 = 0x9e37_79b9_7f4a_7c15;
const MOST_SLOT_BITS: u32 = 22;
/// A quarter, in 65536ths.
const FIRST_WEIGHT: i32 = 1 << 14;

struct Logistic {
    chances: Vec<u16>,
    /// By a chance's top 12 bits.
    odds: Vec<i16>,
}

static LOGISTIC: LazyLock<Logistic> = LazyLock::new(|| {
    // e^-x from x = -2815/256 up, by multiplication, since `exp` differs between platforms.
    let powers = std::iter::successors(Some(FIRST_POWER), |power| Some(power * POWER_RATIO));
    let chances: Vec<u16> =
        powers.take(2 * MOST_ODDS as usize + 1).map(|power: f64| (65_536.0 / (1.0 + power)) as u16).collect();
    let odds = (0..4096).map(|top| chances.partition_point(|&chance| chance < top * 16 + 8) as i16 - MOST_ODDS as i16);
    Logistic { odds: odds.collect(), chances }
});

#[derive(Clone, Copy)]
struct Estimate {
    chance: u16,
    seen: u16,
}

impl Estimate {
    const EVEN: Self = Self { chance: 1 << 15, seen: 0 };

    fn learn(&mut self, bit: bool, memory: u16) {
        let gap = if bit { 65_535 } else { 0 } - i32::from(self.chance);
        self.chance = (i32::from(self.chance) + gap / i32::from(self.seen + 2)) as u16;
        self.seen += u16::from(self.seen + 2 < memory);
    }
}

pub(super) struct Model {
    width: usize,
    slot_bits: u32,
    by_prefix: Vec<[Estimate; 3]>,
    by_last: Vec<Estimate>,
    by_run: Vec<[[Estimate; LONGEST_RUN + 1]; 3]>,
    weights: Vec<[[i32; MEMORIES.len()]; 2]>,
    last: u64,
    run: usize,
}

impl Model {
    /// A model for `count` symbols of `width` bits, neither of them zero.
    pub(super) fn new(width: usize, count: usize) -> Self {
        let slot_bits = ((count * width).ilog2() + 2).min(MOST_SLOT_BITS);
        Self {
            width,
            slot_bits,
            by_prefix: vec![[Estimate::EVEN; 3]; 1 << slot_bits],
            by_last: vec![Estimate::EVEN; 1 << slot_bits],
            by_run: vec![[[Estimate::EVEN; LONGEST_RUN + 1]; 3]; width],
            weights: vec![[[FIRST_WEIGHT; MEMORIES.len()]; 2]; width],
            last: 0,
            run: 0,
        }
    }

    pub(super) fn decode(&mut self, decoder: &mut Decoder) -> u64 {
        let logistic = &*LOGISTIC;
        let hash = |key: u64| key.wrapping_mul(HASH_FACTOR);
        let slot = |key: u64| (hash(key) >> (u64::BITS - self.slot_bits)) as usize;
        let (mut symbol, mut repeats) = (0, true);
        for place in (0..self.width).rev() {
            // The leading one tells prefixes of different lengths apart.
            let prefix = symbol | 1 << (self.width - 1 - place);
            let last_bit = self.last >> place & 1 == 1;
            let [quick, steady, slow] = &mut self.by_prefix[slot(prefix)];
            let after_last = &mut self.by_last[slot(prefix ^ hash(self.last))];
            let in_run = &mut self.by_run[place][if repeats { 1 + usize::from(last_bit) } else { 0 }][self.run];
            let estimates = [quick, steady, slow, after_last, in_run];
            let odds = estimates.each_ref().map(|estimate| i64::from(logistic.odds[usize::from(estimate.chance >> 4)]));
            let weights = &mut self.weights[place][usize::from(repeats)];
            let mixed = weights.iter().zip(odds).map(|(&weight, odds)| i64::from(weight) * odds).sum::<i64>() >> 16;
            let chance = logistic.chances[(mixed.clamp(-MOST_ODDS, MOST_ODDS) + MOST_ODDS) as usize];

            let bit = decoder.code(chance, false);
            let miss = (i64::from(bit) << 16) - i64::from(chance);
            for (weight, odds) in weights.iter_mut().zip(odds) {
                *weight = weight.saturating_add(((miss * odds + (1 << 15)) >> 16) as i32);
            }
            estimates.into_iter().zip(MEMORIES).for_each(|(estimate, memory)| estimate.learn(bit, memory));
            symbol = symbol << 1 | u64::from(bit);
            repeats &= bit == last_bit;
        }
        self.run = if repeats { LONGEST_RUN.min(self.run + 1) } else { 0 };
        self.last = symbol;
        symbol
    }
}
