//! The binary decisions that find one symbol.
//!
//! The first asks which side of the forecast it is on, the next ones gallop outward until they pass it, and the rest
//! bisect. Thresholds are multiples of powers of two, so that the same decisions recur and can be counted.

use std::array::from_fn;

use super::alphabet::Alphabet;
use super::forecast::{DISTRIBUTIONS, Forecast};
use super::history::Contexts;
use super::mixer::{Decision, Mixer};
use super::tally::Tally;
use crate::entropy::adaptive::Coder;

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
    /// `low` is less than `high`.
    #[inline(always)]
    pub(super) fn new(low: u64, high: u64, alphabet: &Alphabet, forecast: &Forecast) -> Self {
        let (centre, reach) = (forecast.centre(), 1.5 * forecast.error());
        let symbol = |position: f64| alphabet.first_from(position, low, high);
        let (nearest, width) = (symbol(centre), symbol(centre + reach).saturating_sub(symbol(centre - reach)));
        let level = width.max(1).ilog2().min(62);
        let pivot = (nearest.saturating_add(1 << level >> 1) >> level << level).clamp(low + 1, high);
        let lean = (centre - alphabet.edge_below(pivot)) / (reach + 0.5);
        Self { low, high, pivot, lean: ((6.0 * lean + 12.0) as u64).min(23), level }
    }

    /// Returns the symbol. The decoder ignores `actual`.
    #[inline(always)]
    pub(super) fn run(
        self,
        coder: &mut impl Coder,
        (mixer, tally): (&mut Mixer, &mut Tally),
        contexts: &Contexts,
        alphabet: &Alphabet,
        forecast: &Forecast,
        actual: u64,
    ) -> u64 {
        let Self { mut low, mut high, pivot: mut threshold, mut level, .. } = self;
        let mut floor = if low == 0 { [-2.0; DISTRIBUTIONS] } else { forecast.masses_below(alphabet.edge_below(low)) };
        let mut ceiling = forecast.masses_below(alphabet.position(high) + 0.5);
        let (mut kind, mut has_risen, mut has_fallen, mut steps) = (0, false, false, 0);
        loop {
            let expected = contexts.expected.filter(|expected| (low..=high).contains(expected));
            let (bottom, top) = (alphabet.position(low), alphabet.position(high));
            let spikes = [
                (contexts.previous, contexts.repeat_chance),
                expected.map_or((0, 0.0), |symbol| (symbol, contexts.match_chance)),
            ]
            .map(|(symbol, chance)| (if (low..=high).contains(&symbol) { chance } else { 0.0 }, symbol >= threshold));
            if top - bottom < forecast.flat_width(bottom, top) && spikes[0].0 + spikes[1].0 < 0.03 {
                return tally.code(coder, low, high, actual);
            }
            let masses = forecast.masses_below(alphabet.edge_below(threshold));
            let decision = Decision {
                threshold: threshold as u32,
                shape: if has_risen && has_fallen { 0 } else { 1 + u32::from(has_risen) + 2 * u32::from(has_fallen) },
                kind,
                spikes: [false, true]
                    .map(|side| spikes.iter().map(|&(mass, is_above)| if is_above == side { mass } else { 0.0 }).sum()),
                below: from_fn(|i| (masses[i] - floor[i]) as f32),
                above: from_fn(|i| (ceiling[i] - masses[i]) as f32),
                expected: expected.map(|expected| expected >= threshold),
            };
            let was_bounded = has_risen && has_fallen;
            if mixer.code(coder, contexts, &decision, actual >= threshold) {
                (low, floor, has_risen) = (threshold, masses, true);
            } else {
                (high, ceiling, has_fallen) = (threshold - 1, masses, true);
            }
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
