//! Choosing contexts and tokens: count once at the finest resolution, then merge while that pays for its tables.

use super::contexts::{Contexts, Ladder, MAX_CONTEXTS, magnitude};
use super::cost::{bits_of_count, sum_of_bits};
use super::lanes::Dealt;
use super::tables::{Counts, Tables};
use super::token::{self, TOKENS, least_residual, token_of};
use super::{Classes, Effort};
use crate::support::simd::{self, Kernel, Vector};

/// What a table entry costs, with a little added for the time it takes to read.
const BITS_PER_ENTRY: f32 = 4.0;

/// With fewer residuals for each, contexts cannot pay for their tables and are not tried.
const LEAST_CONTEXT_RESIDUALS: usize = 128;

pub(super) struct Choice {
    pub(super) contexts: Contexts,
    pub(super) tables: Tables,
    /// For each residual, `context * TOKENS + token` under `finest`.
    pub(super) symbols: Dealt,
    finest: Contexts,
    merge: Merge,
}

impl Choice {
    /// The rANS code for each value in `symbols`.
    pub(super) fn codes(&self) -> Vec<i32> {
        let tokens = token_map(self.finest.mantissa_bits, self.contexts.mantissa_bits);
        let merged: Vec<_> = (0..self.contexts.count()).map(|context| self.tables.codes(context)).collect();
        let rows = self.merge.targets(&self.finest).map(|context| &merged[context]);
        rows.map(|codes| tokens.map(|token| codes[token])).collect::<Vec<_>>().into_flattened()
    }
}

/// The factors by which the two ladders get coarser.
#[derive(Clone, Copy)]
struct Merge(usize, usize);

impl Merge {
    fn apply(self, finest: &Contexts) -> Contexts {
        Contexts { recent: finest.recent.coarser(self.0), second: finest.second.coarser(self.1), ..*finest }
    }

    /// For each of the finest contexts, the one that it becomes.
    fn targets(self, finest: &Contexts) -> impl Iterator<Item = usize> + use<> {
        let (finest, merged) = (*finest, self.apply(finest));
        // The factors are powers of two, and a division would take most of the time here.
        let classes = |fine: Ladder, coarse: Ladder, factor: usize| {
            (0..fine.count).map(move |class| ((class + factor - 1) >> factor.ilog2()).min(coarse.count - 1))
        };
        classes(finest.recent, merged.recent, self.0).flat_map(move |recent| {
            classes(finest.second, merged.second, self.1).map(move |second| recent * merged.second.count + second)
        })
    }

    fn counts(self, finest: &Contexts, counts: &[Counts]) -> Vec<Counts> {
        let mut merged = vec![[0; TOKENS]; self.apply(finest).count()];
        simd::widest(
            #[inline(always)]
            || {
                for (target, counts) in self.targets(finest).zip(counts) {
                    merged[target].iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
                }
            },
        );
        merged
    }
}

pub(super) fn choose(residuals: &Dealt, classes: Classes, effort: Effort) -> Choice {
    let (class_count, classes) = (classes.map(|(_, count)| count), classes.map(|(classes, _)| classes));
    let sample_size = (residuals.values().len() / 32).max(8192);
    let sample = residuals.sample(sample_size);
    let mut finest = finest_contexts(residuals, &sample, class_count, effort);
    if effort == Effort::Full {
        let classes = classes.map(|classes| classes.sample(sample_size));
        let second = finest.second.coarser(if classes.is_some() { 1 } else { 4 });
        finest.inertia = cheapest(2..=4, |inertia| {
            let contexts = Contexts { inertia, second, mantissa_bits: 1, ..finest };
            cost(&count(&sample, classes.as_ref(), contexts).1, 1, 1.0)
        });
    }
    let (symbols, counts) = count(residuals, classes, finest);
    let second_factors: &[usize] = if classes.is_some() || effort == Effort::Light { &[1] } else { &[1, 2, 16] };
    let merges = second_factors.iter().flat_map(|&second| [1, 2, 4, 16].map(|recent| Merge(recent, second)));
    let most_contexts = (residuals.values().len() / LEAST_CONTEXT_RESIDUALS).max(finest.second.count);
    let merges = merges.filter(|merge| merge.apply(&finest).count() <= most_contexts);
    // More mantissa bits than two seldom survive, and would tilt this choice towards few contexts.
    let trial_bits = finest.mantissa_bits.min(2);
    let trial_counts = with_fewer_bits(&counts, finest.mantissa_bits, trial_bits);
    let merge = cheapest(merges, |merge| cost(&merge.counts(&finest, &trial_counts), trial_bits, BITS_PER_ENTRY));
    let counts = merge.counts(&finest, &counts);
    let with_bits = |bits| with_fewer_bits(&counts, finest.mantissa_bits, bits);
    let mantissa_bits = cheapest(1..=finest.mantissa_bits, |bits| cost(&with_bits(bits), bits, BITS_PER_ENTRY));
    let contexts = Contexts { mantissa_bits, ..merge.apply(&finest) };
    Choice { contexts, tables: Tables::new(&with_bits(mantissa_bits)), symbols, finest, merge }
}

fn cheapest<T: Copy>(options: impl Iterator<Item = T>, cost: impl Fn(T) -> f32) -> T {
    let costed = options.map(|option| (option, cost(option)));
    costed.min_by(|a, b| a.1.total_cmp(&b.1)).expect("every list of options is written out and not empty").0
}

fn finest_contexts(residuals: &Dealt, sample: &Dealt, class_count: Option<usize>, effort: Effort) -> Contexts {
    let all_bits = residuals.values().iter().fold(0, |bits, residual| bits | residual) as u32;
    let mantissa_bits = (2..=4).rev().find(|&bits| token_of(all_bits.into(), bits).0 < TOKENS).unwrap_or(1) as i32;
    let mut sizes: Vec<u32> = sample.values().iter().step_by(7).map(|&residual| residual as u32).collect();
    let last = sizes.len() - 1;
    let mut percentile = |percent: usize| magnitude(*sizes.select_nth_unstable(last * percent / 100).1);
    let (floor, top) = (percentile(8), percentile(98));
    let second = match class_count {
        Some(count) => Ladder { floor: 0, gain: 0, count },
        None => Ladder::spanning(floor, top, if effort == Effort::Full { 9 } else { 1 }),
    };
    let recent_count = [13, 9, 5].into_iter().find(|count| count * second.count <= MAX_CONTEXTS).unwrap_or(1);
    Contexts { mantissa_bits, inertia: 2, recent: Ladder::spanning(floor, top, recent_count), second }
}

fn token_map(from_bits: i32, to_bits: i32) -> [usize; TOKENS] {
    std::array::from_fn(|token| token_of(least_residual(token, from_bits as u32), to_bits as u32).0)
}

fn with_fewer_bits(counts: &[Counts], from_bits: i32, to_bits: i32) -> Vec<Counts> {
    let tokens = token_map(from_bits, to_bits);
    let mut merged = vec![[0; TOKENS]; counts.len()];
    for (merged, counts) in merged.iter_mut().zip(counts) {
        tokens.iter().zip(without_last_zeros(counts)).for_each(|(&token, count)| merged[token] += count);
    }
    merged
}

/// A multiple of eight long.
#[inline(always)]
fn without_last_zeros(counts: &Counts) -> &[u32] {
    &counts[..8 * counts.as_chunks::<8>().0.iter().rposition(|eight| *eight != [0; 8]).map_or(0, |last| last + 1)]
}

/// Bits for the tokens, their raw bits and their tables.
fn cost(counts: &[Counts], mantissa_bits: i32, bits_per_entry: f32) -> f32 {
    let (mut total, mut bits) = (0.0, [0.0; TOKENS]);
    let mut by_token = [0u32; TOKENS];
    for counts in counts {
        let counts = without_last_zeros(counts);
        let bits = &mut bits[..counts.len()];
        simd::map(
            counts,
            bits,
            #[inline(always)]
            move |count| count.min(1) as i32 as f32 * bits_per_entry - bits_of_count(count as i32 as f32),
        );
        total += bits_of_count(counts.iter().sum::<u32>() as f32) + sum_of_bits(bits);
        by_token.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
    }
    let raw_bits =
        |(token, &count): (usize, &u32)| (token >> 1 >> mantissa_bits).saturating_sub(1) as f32 * count as f32;
    total + by_token.iter().enumerate().map(raw_bits).sum::<f32>()
}

fn count(residuals: &Dealt, classes: Option<&Dealt>, contexts: Contexts) -> (Dealt, Vec<Counts>) {
    let symbols = simd::run(residuals.lanes(), Symbols { residuals, classes, contexts });
    let mut counts = vec![[0; TOKENS]; contexts.count()];
    let flat = counts.as_flattened_mut();
    symbols.values().iter().for_each(|&symbol| flat[symbol as usize] += 1);
    (symbols, counts)
}

struct Symbols<'a> {
    residuals: &'a Dealt,
    classes: Option<&'a Dealt>,
    contexts: Contexts,
}

impl Kernel for Symbols<'_> {
    type Output = Dealt;

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) -> Dealt {
        let Self { residuals, contexts, .. } = self;
        let mut symbols = Dealt::new(residuals.values().len(), residuals.lanes());
        let (classes, mut memories) = (self.classes.map(Dealt::steps::<GROUPS>), [contexts.start::<V>(); GROUPS]);
        for (step, (out, residuals)) in
            symbols.steps_mut::<GROUPS>().iter_mut().zip(residuals.steps::<GROUPS>()).enumerate()
        {
            for group in 0..GROUPS {
                let residuals = V::load(&residuals[group]);
                let context = contexts.select(memories[group], classes.map(|classes| &classes[step][group]));
                out[group] =
                    context.shl_by(TOKENS.ilog2() as i32).or(token::split(residuals, contexts.mantissa_bits).0).row();
                contexts.learn(&mut memories[group], residuals);
            }
        }
        symbols
    }
}
