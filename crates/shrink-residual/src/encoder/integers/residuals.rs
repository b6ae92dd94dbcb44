//! Choosing the contexts and tables for residuals in lanes.
//!
//! The residuals are counted once, under the finest contexts and tokens that might pay. Every coarser model's counts
//! are sums of those, so the search never looks at the residuals again. It halves whichever digit of the context costs
//! least to halve, down to a single context, and keeps the best model on the way.

use super::counts::{Counts, DIGITS};
use crate::coding::entropy::contexts::{self, Contexts, Cuts, MAX_CONTEXTS, STEPS, Scale};
use crate::coding::entropy::tables::Tables;
use crate::coding::entropy::token::token_of;
use crate::coding::entropy::{self, Classes, Model, PRECISIONS, Symbols};
use crate::coding::lanes::Transposed;
use crate::support::sampling::windows;
use crate::support::simd::{self, WIDTH};

/// What a table costs to store: for each token that occurs, and besides.
const BITS_PER_ENTRY: f32 = 4.5;
const BITS_PER_TABLE: f32 = 8.0;
/// The share of a stream's size that a table must save, for the time to build it and the cache that it takes.
const SHARE_PER_TABLE: f32 = 0.000_12;
/// The share that the contexts beyond the recent level must save, for the time to follow them.
const SHARE_FOR_HELD: f32 = 0.004;
/// The share that doubling a table's slots must save.
const SHARE_FOR_PRECISION: f32 = 0.000_2;
/// With fewer residuals for each, contexts cannot pay for their tables and are not tried.
const LEAST_CONTEXT_RESIDUALS: usize = 128;
/// A slow average suits nearly all data, since the held level supplies what changes quickly.
const INERTIA: i32 = 3;
/// The entropy of a sample is too low by about this for each token that occurs in it (Miller and Madow's correction,
/// rounded up for the tokens that it missed).
pub(super) const SAMPLE_BIAS_PER_ENTRY: f32 = 1.0;

pub(super) fn write(residuals: &Transposed, classes: Option<Classes>, out: &mut Vec<u8>) {
    let class_count = classes.map_or(1, |classes| classes.count);
    let most_contexts = (residuals.rows() / LEAST_CONTEXT_RESIDUALS).min(MAX_CONTEXTS) / class_count;
    let finest = finest_contexts(residuals, most_contexts);
    let (symbols, fine_counts) = count(residuals, classes, &finest);
    let (merged, factors) = merge_contexts(&fine_counts, residuals.rows());

    let bits = |counts: &Counts| {
        let totals = counts.totals();
        totals.bits + BITS_PER_ENTRY * totals.entries + counts.total_raw_bits()
    };
    let mut least_bits = bits(&merged);
    let mut counts = merged;
    while counts.mantissa_bits > 0 {
        let coarser = counts.with_mantissa_bits(counts.mantissa_bits - 1);
        let coarser_bits = bits(&coarser);
        if coarser_bits >= least_bits {
            break;
        }
        counts = coarser;
        least_bits = coarser_bits;
    }

    let share = SHARE_FOR_PRECISION * counts.contexts() as f32 * haste(least_bits, residuals.rows());
    let is_enough = |&bits: &i32| counts.rounding_bits(bits) - counts.rounding_bits(bits + 1) <= share * least_bits;
    let precision = PRECISIONS.into_iter().find(is_enough).unwrap_or(*PRECISIONS.end());
    let contexts = Contexts {
        recent: coarser(finest.recent, factors[0]),
        held: coarser(finest.held, factors[1]),
        by_sign: counts.digits[2] > 1,
        by_zero: counts.digits[3] > 1,
        ..finest
    };
    let model = Model {
        contexts,
        uses_classes: counts.digits[4] > 1,
        mantissa_bits: counts.mantissa_bits,
        precision,
        few_raw_bits: few_raw_bits(&counts, precision, residuals),
        tables: Tables::new(&counts.counts, counts.row_length),
    };
    let merged_context = |mut context: usize| {
        let mut merged = 0;
        let mut stride = 1;
        for (digit, factor) in factors.iter().enumerate() {
            merged += context % fine_counts.digits[digit] / factor * stride;
            context /= fine_counts.digits[digit];
            stride *= counts.digits[digit];
        }
        merged
    };
    let contexts = (0..fine_counts.contexts()).map(merged_context).collect();
    let symbols = Symbols { of_rows: symbols, contexts, tokens: fine_counts.coarser_tokens(counts.mantissa_bits) };
    entropy::write(residuals, &model, &symbols, out);
}

/// The bits for each residual of a stream of which these are a sample.
pub(super) fn estimate(sample: &Transposed, classes: Classes) -> f32 {
    let (_, counts) = count(sample, Some(classes), &finest_contexts(sample, 2.min(MAX_CONTEXTS / classes.count)));
    let totals = counts.totals();
    (totals.bits + SAMPLE_BIAS_PER_ENTRY * totals.entries + counts.total_raw_bits()) / sample.values().len() as f32
}

fn count(residuals: &Transposed, classes: Option<Classes>, contexts: &Contexts) -> (Transposed, Counts) {
    let values = residuals.values();
    let size_bits = simd::widest(
        #[inline(always)]
        || values.iter().fold(0, |bits, residual| bits | residual ^ residual >> 31),
    );
    // A third mantissa bit seldom pays, but where it leaves no raw bits at all.
    let mantissa_bits = if size_bits < 32 { 3 } else { 2 };
    let row_length = (token_of(!size_bits, mantissa_bits) + 1).next_multiple_of(WIDTH);
    let symbols = contexts::symbols(residuals, classes, contexts, mantissa_bits, row_length);
    let [recent, held, sign, zero] = contexts.digits();
    let digits = [recent, held, sign, zero, classes.map_or(1, |classes| classes.count)];
    let counts = Counts::of(&symbols, digits, mantissa_bits, row_length);
    (symbols, counts)
}

/// How much time counts against size. A stream of few bits a value takes fewer refills, and so has time to spare.
fn haste(bits: f32, rows: usize) -> f32 {
    const USUAL_BITS: f32 = 3.0;
    let ratio = (bits / rows as f32 / USUAL_BITS).min(1.0);
    ratio * ratio
}

/// The best counts, and the factor by which each of their digits is coarser.
fn merge_contexts(finest: &Counts, rows: usize) -> (Counts, [usize; DIGITS]) {
    let raw_bits = finest.total_raw_bits();
    let stored_bits = |counts: &Counts| {
        let totals = counts.totals();
        raw_bits + totals.bits + BITS_PER_ENTRY * totals.entries + BITS_PER_TABLE * counts.contexts() as f32
    };
    let haste = haste(stored_bits(finest), rows);
    let cost = |counts: &Counts| {
        let has_held = counts.digits[1..4].iter().any(|&values| values > 1);
        let share = SHARE_PER_TABLE * counts.contexts() as f32 * haste + if has_held { SHARE_FOR_HELD } else { 0.0 };
        stored_bits(counts) * (1.0 + share)
    };
    let mut best = (finest.clone(), [1; DIGITS]);
    let mut least_cost = cost(finest);
    let mut current = best.clone();
    loop {
        let candidates = (0..DIGITS).filter(|&digit| current.0.digits[digit] > 1).map(|digit| {
            // The caller's classes have no order, so they go all at once.
            let factor = if digit == DIGITS - 1 { MAX_CONTEXTS } else { 2 };
            let counts = current.0.merged(digit, factor);
            let mut factors = current.1;
            factors[digit] *= factor;
            (cost(&counts), (counts, factors))
        });
        let Some((cost, candidate)) = candidates.min_by(|a, b| a.0.total_cmp(&b.0)) else { return best };
        // Past the best, the cost can still fall by what doing without the held level saves, but hardly by more.
        if cost > least_cost * (1.0 + SHARE_FOR_HELD) {
            return best;
        }
        current = candidate;
        if cost <= least_cost {
            best = current.clone();
            least_cost = cost;
        }
    }
}

/// The cuts whose classes are `factor` of these each.
fn coarser(cuts: Cuts, factor: usize) -> Cuts {
    let bits = (0..STEPS).filter(|bit| cuts.0 >> bit & 1 == 1);
    Cuts(bits.skip(factor - 1).step_by(factor).map(|bit| 1 << bit).sum())
}

/// Skipping a refill saves less than a mispredicted branch costs, so it is allowed only where most steps can.
fn few_raw_bits(counts: &Counts, precision: i32, residuals: &Transposed) -> i32 {
    let most = 16 - precision;
    let long_tokens: u32 = counts.raw_bits().filter(|&(bits, _)| bits > most).map(|(_, count)| count).sum();
    if 4 * long_tokens as usize <= residuals.step_count() { most } else { 0 }
}

/// The finest contexts worth counting under: no more than `most`, unless that is 0.
fn finest_contexts(residuals: &Transposed, most: usize) -> Contexts {
    let sample = Sample::of(residuals);
    let scale = sample.scale();
    let level_of = |size_bits: i32| (size_bits - scale.floor_bits()).clamp(0, scale.top());
    let mut held_steps = [0; STEPS];
    let mut recent_steps = [0; STEPS];
    for stretch in sample.size_bits.chunks(Sample::STEPS) {
        let mut recent = stretch[0].map(level_of);
        for sizes in stretch {
            let levels = sizes.map(level_of);
            for lane in 0..WIDTH {
                recent[lane] += (levels[lane] - recent[lane]) >> INERTIA;
                recent_steps[(recent[lane] >> scale.shift()) as usize % STEPS] += 1;
                held_steps[(levels[lane] >> scale.shift()) as usize % STEPS] += u32::from(sizes[lane] != 0);
            }
        }
    }
    let total = sample.size_bits.as_flattened().len() as u32;
    let zeros = total - held_steps.iter().sum::<u32>();

    // Each doubling goes to the digit that most often gains from it. Mostly flat signals have little to average.
    const RECENT: usize = 0;
    const HELD: usize = 1;
    const SIGN: usize = 2;
    const ZERO: usize = 3;
    let order: &[usize] = match zeros * 100 / total {
        0..2 => &[RECENT, RECENT, RECENT, HELD, HELD, SIGN],
        2..40 => &[RECENT, RECENT, RECENT, HELD, ZERO, HELD, SIGN],
        _ => &[RECENT, RECENT, ZERO, HELD, SIGN, HELD, HELD],
    };
    let mut digits = [1; 4];
    order.iter().take(most.max(1).ilog2() as usize).for_each(|&digit| digits[digit] *= 2);
    let mut seen = 0;
    let is_past_middle = |&count: &u32| {
        seen += count;
        2 * seen >= total
    };
    Contexts {
        scale,
        first_step: recent_steps.iter().position(is_past_middle).unwrap_or(0) as i32,
        inertia: INERTIA,
        recent: cuts(&recent_steps, digits[RECENT]),
        held: cuts(&held_steps, digits[HELD]),
        by_sign: digits[SIGN] > 1,
        by_zero: digits[ZERO] > 1,
    }
}

/// At most `classes` classes with about equal sums of the square roots of their steps' counts. Equal counts would
/// lump the rare levels together, which differ most.
fn cuts(counts: &[u32; STEPS], classes: usize) -> Cuts {
    let weights = counts.map(|count| (count as f32).sqrt());
    let mut weight_left: f32 = weights.iter().sum();
    let mut cuts = Cuts(0);
    let mut in_class = 0.0;
    for step in 1..STEPS {
        in_class += weights[step - 1];
        let classes_left = classes + 1 - cuts.classes();
        let is_full = in_class + 0.5 * weights[step] > weight_left / classes_left as f32;
        if classes_left > 1 && in_class > 0.0 && counts[step] > 0 && is_full {
            cuts.0 |= 1 << (step - 1);
            weight_left -= in_class;
            in_class = 0.0;
        }
    }
    cuts
}

/// Stretches of eight lanes, from all over a stream.
struct Sample {
    /// The size of each residual, as the bits of an f32.
    size_bits: Vec<[i32; WIDTH]>,
}

impl Sample {
    const STRETCHES: usize = 8;
    const STEPS: usize = 32;

    fn of(residuals: &Transposed) -> Self {
        let groups = residuals.lanes() / WIDTH;
        let vectors = residuals.values().as_chunks::<WIDTH>().0;
        let stretches = windows(0..residuals.step_count(), Self::STRETCHES, Self::STEPS);
        let mut size_bits = Vec::with_capacity(Self::STRETCHES * Self::STEPS);
        for (stretch, steps) in stretches.enumerate() {
            let sizes = |step: usize| vectors[step * groups + stretch % groups].map(|size| (size as f32).abs());
            size_bits.extend(steps.map(|step| sizes(step).map(|size| size.to_bits() as i32)));
        }
        Self { size_bits }
    }

    /// The finest scale that covers all but the smallest and the largest few residuals.
    fn scale(&self) -> Scale {
        let lowest = Scale { floor: 0, coarseness: 0 };
        // By half octave.
        let mut counts = [0; 64];
        let sizes = self.size_bits.as_flattened();
        sizes.iter().for_each(|size| counts[((size - lowest.floor_bits()).max(0) >> 22).min(63) as usize] += 1);
        let percentile = |percent: usize| {
            let mut seen = 0;
            let is_reached = |&count: &usize| {
                seen += count;
                100 * seen >= percent * sizes.len()
            };
            counts.iter().position(is_reached).unwrap_or(0) as i32
        };
        let floor = percentile(5);
        let half_octaves = percentile(97) + 1 - floor;
        Scale { floor, coarseness: (0..3).find(|coarseness| 4 << coarseness >= half_octaves).unwrap_or(3) }
    }
}
