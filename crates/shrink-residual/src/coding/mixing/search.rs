//! The binary decisions that find one symbol.
//!
//! The first asks which side of the forecast it is on, the next ones gallop outward until they pass it, and the rest
//! bisect. Thresholds are multiples of powers of two, so that the same decisions recur and can be counted.

use super::alphabet::Alphabet;
use super::frequencies::Frequencies;
use super::history::{Contexts, History};
use super::mixer::{Decision, Mixer, chance_of};
use super::mixture::{Mixture, Span};
use crate::coding::entropy::adaptive::Coder;
use crate::support::number::{greater, lesser};
use crate::support::simd::Vector;

/// The kinds of decision: the first, three gallops each way, and five depths of bisection.
pub(super) const KINDS: usize = FIRST_BISECTION + 5;
const GALLOP_KINDS: usize = 3;
const FIRST_BISECTION: usize = 1 + 2 * GALLOP_KINDS;
/// The first gallop is about as long as the stretch of this many mean errors on either side of the forecast.
const REACH_ERRORS: f64 = 1.2;
/// The centre's offset is counted in sixths of that reach, up to two reaches either way.
const OFFSET_STEPS_PER_REACH: f64 = 6.0;
const OFFSET_STEPS: u64 = 24;
const MOST_LEVEL: u32 = u64::BITS - 1;
/// The mixture is never taken as more certain than this.
const LEAST_PRIOR: f32 = 0.000_1;
const MOST_PRIOR: f32 = 0.999_9;

pub(super) struct Search {
    low: u64,
    high: u64,
    /// The first threshold.
    pub(super) pivot: u64,
    /// Where the forecast lies beside the pivot, in a few steps.
    pub(super) centre_offset: u64,
    /// The first gallop's length is two to this power.
    level: u32,
}

impl Search {
    /// `low` is less than `high`. The symbol is expected near the position `centre`, give or take `error`.
    #[inline(always)]
    pub(super) fn new(low: u64, high: u64, alphabet: &Alphabet, centre: f64, error: f64) -> Self {
        let reach = REACH_ERRORS * error;
        let symbol = |position: f64| alphabet.first_from(position, low, high);
        let nearest = symbol(centre);
        let width = symbol(centre + reach).saturating_sub(symbol(centre - reach));
        let level = width.max(1).ilog2().min(MOST_LEVEL - 1);
        let pivot = (nearest.saturating_add(1 << level >> 1) >> level << level).clamp(low + 1, high);
        let reaches = (centre - alphabet.edge_below(pivot)) / (reach + 0.5);
        let steps = OFFSET_STEPS_PER_REACH * reaches + (OFFSET_STEPS / 2) as f64;
        Self { low, high, pivot, centre_offset: (steps as u64).min(OFFSET_STEPS - 1), level }
    }

    /// Returns the symbol, and narrows `span` from all candidates to about it. The decoder ignores `actual`.
    #[inline(always)]
    pub(super) fn run<V: Vector>(
        self,
        coder: &mut impl Coder,
        (alphabet, mixture, span): (&Alphabet, &Mixture<V>, &mut Span<V>),
        mut counts: Option<(&mut Mixer<V>, &History<V>, Contexts)>,
        frequencies: &mut Frequencies,
        actual: u64,
    ) -> u64 {
        let Self { mut low, mut high, pivot: mut threshold, mut level, .. } = self;
        let mut kind = 0;
        let mut gallops = 0;
        let mut has_risen = false;
        let mut has_fallen = false;
        let mut recency = if let Some((_, history, _)) = &counts { history.recency(low, high) } else { 0.0 };
        loop {
            let width = (alphabet.position(high) - alphabet.position(low)) as f32 + 1.0;
            if recency == 0.0 && low > 0 && high < alphabet.last_symbol && mixture.is_flat(span, width) {
                return frequencies.code(coder, low, high, actual);
            }
            let edge = mixture.edge(alphabet.edge_below(threshold));
            let sides = [mixture.span(span.low, edge), mixture.span(edge, span.high)];
            let below = sides[0].masses.sum();
            let above = sides[1].masses.sum();
            let prior = lesser(greater(above / (below + above), LEAST_PRIOR), MOST_PRIOR);
            let was_bounded = has_risen && has_fallen;
            let is_above = if let Some((mixer, history, contexts)) = &mut counts {
                let sides = [history.recency(low, threshold - 1), history.recency(threshold, high)];
                let open_ends = if was_bounded { 0 } else { 1 + u32::from(has_risen) + 2 * u32::from(has_fallen) };
                let decision = Decision { threshold: threshold as u32, open_ends, kind, prior, recency: sides };
                let is_above = mixer.code(coder, contexts, &decision, actual >= threshold);
                recency = sides[usize::from(is_above)];
                is_above
            } else {
                coder.code(chance_of(prior), actual >= threshold)
            };
            *span = sides[usize::from(is_above)];
            (low, high) = if is_above { (threshold, high) } else { (low, threshold - 1) };
            has_risen |= is_above;
            has_fallen |= !is_above;
            if low == high {
                return low;
            }
            if !(has_risen && has_fallen) {
                let mask = (1 << level) - 1;
                threshold = if has_risen { (low | mask).saturating_add(1) } else { high & !mask };
                kind = 1 + GALLOP_KINDS * usize::from(has_risen) + gallops.min(GALLOP_KINDS - 1);
                level = (level + 1).min(MOST_LEVEL);
                gallops += 1;
                if low < threshold && threshold <= high {
                    continue;
                }
                has_risen = true;
                has_fallen = true;
            }
            let top_bit = (low ^ high).ilog2();
            threshold = high >> top_bit << top_bit;
            kind = if was_bounded { (kind + 1).min(KINDS - 1) } else { FIRST_BISECTION };
        }
    }
}
