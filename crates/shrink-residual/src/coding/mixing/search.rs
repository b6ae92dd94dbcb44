//! The binary decisions that find one symbol.
//!
//! The first asks which side of the forecast it is on, the next ones gallop outward until they pass it, and the rest
//! bisect. Thresholds are multiples of powers of two, so that the same decisions recur and can be counted.

use super::alphabet::Alphabet;
use super::history::{Contexts, History};
use super::mixer::{Decision, Mixer};
use super::mixture::{Mixture, Span};
use super::tally::Tally;
use crate::coding::entropy::adaptive::Coder;
use crate::support::number::{greater, lesser};
use crate::support::simd::Vector;

/// The kinds of decision: the first, three gallops each way, and five depths of bisection.
pub(super) const KINDS: usize = 12;

pub(super) struct Search {
    low: u64,
    high: u64,
    /// The first threshold.
    pub(super) pivot: u64,
    /// Where the forecast lies beside the pivot, in a few steps.
    pub(super) lean: u64,
    /// The first gallop's length is two to this power.
    level: u32,
}

impl Search {
    /// `low` is less than `high`. The symbol is expected near the position `centre`, give or take `error`.
    #[inline(always)]
    pub(super) fn new(low: u64, high: u64, alphabet: &Alphabet, centre: f64, error: f64) -> Self {
        let reach = 1.2 * error;
        let symbol = |position: f64| alphabet.first_from(position, low, high);
        let (nearest, width) = (symbol(centre), symbol(centre + reach).saturating_sub(symbol(centre - reach)));
        let level = width.max(1).ilog2().min(62);
        let pivot = (nearest.saturating_add(1 << level >> 1) >> level << level).clamp(low + 1, high);
        let lean = (centre - alphabet.edge_below(pivot)) / (reach + 0.5);
        Self { low, high, pivot, lean: ((6.0 * lean + 12.0) as u64).min(23), level }
    }

    /// Returns the symbol, and narrows `span` from all candidates to about it. The decoder ignores `actual`.
    #[inline(always)]
    pub(super) fn run<V: Vector>(
        self,
        coder: &mut impl Coder,
        (alphabet, mixture, span): (&Alphabet, &Mixture<V>, &mut Span<V>),
        mut counts: Option<(&mut Mixer<V>, &History<V>, Contexts)>,
        tally: &mut Tally,
        actual: u64,
    ) -> u64 {
        let Self { mut low, mut high, pivot: mut threshold, mut level, .. } = self;
        let (mut kind, mut has_risen, mut has_fallen, mut steps) = (0, false, false, 0);
        let mut recalled = if let Some((_, history, _)) = &counts { history.recalled(low, high) } else { 0.0 };
        loop {
            let width = (alphabet.position(high) - alphabet.position(low)) as f32 + 1.0;
            if recalled == 0.0 && low > 0 && high < alphabet.last_symbol && mixture.is_flat(span, width) {
                return tally.code(coder, low, high, actual);
            }
            let edge = mixture.edge(alphabet.edge_below(threshold));
            let sides = [mixture.span(span.low, edge), mixture.span(edge, span.high)];
            let (below, above) = (sides[0].masses.sum(), sides[1].masses.sum());
            let prior = lesser(greater(above / (below + above), 0.000_1), 0.999_9);
            let was_bounded = has_risen && has_fallen;
            let is_above = if let Some((mixer, history, contexts)) = &mut counts {
                let sides = [history.recalled(low, threshold - 1), history.recalled(threshold, high)];
                let shape = if was_bounded { 0 } else { 1 + u32::from(has_risen) + 2 * u32::from(has_fallen) };
                let decision = Decision { threshold: threshold as u32, shape, kind, prior, recalled: sides };
                let is_above = mixer.code(coder, contexts, &decision, actual >= threshold);
                recalled = sides[usize::from(is_above)];
                is_above
            } else {
                coder.code((prior * 65536.0) as u16, actual >= threshold)
            };
            *span = sides[usize::from(is_above)];
            (low, high) = if is_above { (threshold, high) } else { (low, threshold - 1) };
            (has_risen, has_fallen) = (has_risen | is_above, has_fallen | !is_above);
            if low == high {
                return low;
            }
            if !(has_risen && has_fallen) {
                let mask = (1 << level) - 1;
                threshold = if has_risen { (low | mask).saturating_add(1) } else { high & !mask };
                kind = 1 + 3 * usize::from(has_risen) + steps.min(2);
                (level, steps) = ((level + 1).min(63), steps + 1);
                if low < threshold && threshold <= high {
                    continue;
                }
                (has_risen, has_fallen) = (true, true);
            }
            let top_bit = (low ^ high).ilog2();
            threshold = high >> top_bit << top_bit;
            kind = if was_bounded { (kind + 1).min(KINDS - 1) } else { 7 };
        }
    }
}
