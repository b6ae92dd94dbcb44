//! The contexts that earlier symbols make.

use super::forecast::Forecast;
use super::hash::hash;
use super::search::Search;
use crate::support::simd::{Floats, Vector, WIDTH};

pub(super) const REGIMES: usize = 4;
/// The symbols that are remembered, and the share of its weight that each keeps when another arrives.
const RECENT: usize = 64;
const RECENT_MEMORY: f32 = 0.95;
const MOST_MATCH_LENGTH: usize = 6;
/// Error levels are half octaves from 2⁻⁸. This keeps the error above that.
const LEAST_ERROR: f64 = 0.01;
const LEAST_ERROR_HALF_OCTAVES: u64 = 2 * (f64::MAX_EXP as u64 - 1 - 8);
/// Regimes count from this error level, and each has so many levels.
const FIRST_REGIME_LEVEL: u64 = 10;
const LEVELS_PER_REGIME: usize = 4;

pub(super) struct Contexts {
    pub(super) hashes: [u32; WIDTH],
    /// The symbol that each context measures thresholds from.
    pub(super) origins: [u32; WIDTH],
    /// Which of a few ranges the recent errors are in.
    pub(super) regime: usize,
}

pub(super) struct History<V> {
    /// The low bits of the latest symbols that were no repeats, in a ring, each with a weight that fades.
    recent: [i32; RECENT],
    weights: [Floats<V>; RECENT / WIDTH],
    next: usize,
    /// How often the last symbol has repeated, the symbol before it, and how often that one repeated.
    run: u64,
    before_run: u64,
    run_before: u64,
}

/// Small counts as they are, and larger ones by their length.
fn coarse(count: u64) -> u64 {
    if count < 4 { count } else { u64::from(count.ilog2()) + 2 }
}

impl<V: Vector> History<V> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self {
            recent: [0; RECENT],
            weights: [Floats::new(0.0); RECENT / WIDTH],
            next: 0,
            run: 0,
            before_run: 0,
            run_before: 0,
        }
    }

    /// The weight of the recent symbols from `low` to `high`.
    #[inline(always)]
    pub(super) fn recency(&self, low: u64, high: u64) -> f32 {
        // With the top bits flipped, a signed comparison is an unsigned one.
        let [low, span] = [low as i32, (high - low).min(u32::MAX.into()) as i32].map(|bits| bits ^ i32::MIN);
        let mut sums = Floats::new(0.0);
        for (symbols, weights) in self.recent.as_chunks().0.iter().zip(self.weights) {
            sums = sums + weights.masked(V::load(symbols).sub(V::splat(low)).exceeds(V::splat(span)).xor(V::splat(-1)));
        }
        sums.sum()
    }

    #[inline(always)]
    pub(super) fn contexts(&self, past: &[u64], period: usize, search: &Search, forecast: &Forecast<V>) -> Contexts {
        let back = |rows: usize| past.get(past.len().wrapping_sub(rows)).copied().unwrap_or(0);
        let [a, b, c] = [back(1), back(2), back(3)];
        let lag = forecast.match_lag();
        // A float's exponent and the top bit of its fraction count half octaves.
        let half_octaves = (forecast.error() + LEAST_ERROR).to_bits() >> (f64::MANTISSA_DIGITS - 2);
        let error_level = half_octaves - LEAST_ERROR_HALF_OCTAVES;
        let seasonal = if period > 0 {
            hash([6, back(period).wrapping_sub(back(period + 1)), back(period).wrapping_sub(a).min(2)])
        } else {
            hash([6, a.wrapping_sub(b), b.wrapping_sub(c)])
        };
        let match_length = (1..=MOST_MATCH_LENGTH).take_while(|&rows| back(rows) == back(lag + rows)).count() as u64;
        // The orders 0, 1, 2 and 4, then the match, the runs, the season and the forecast. Each starts with its number.
        let hashes = [
            hash([0]),
            hash([1, a]),
            hash([2, a, b]),
            hash([3, a, b, c, back(4)]),
            hash([4, match_length, back(lag).wrapping_sub(a).wrapping_add(1).min(3)]),
            hash([5, coarse(self.run), self.before_run.wrapping_sub(a), coarse(self.run_before) * self.run.min(1)]),
            seasonal,
            hash([7, error_level, search.centre_offset]),
        ];
        Contexts {
            hashes,
            regime: (error_level.saturating_sub(FIRST_REGIME_LEVEL) as usize / LEVELS_PER_REGIME).min(REGIMES - 1),
            origins: [0, 0, 0, 0, back(lag), a, a, search.pivot].map(|origin| origin as u32),
        }
    }

    /// `past` ends with the new symbol.
    #[inline(always)]
    pub(super) fn learn(&mut self, past: &[u64]) {
        let [.., previous, symbol] = *past else { return };
        if symbol == previous {
            self.run += 1;
            return;
        }
        self.before_run = previous;
        self.run_before = std::mem::take(&mut self.run);
        for weights in &mut self.weights {
            *weights = *weights * RECENT_MEMORY;
        }
        let mut weights = self.weights[self.next / WIDTH].lanes();
        self.recent[self.next] = symbol as i32;
        weights[self.next % WIDTH] = 1.0;
        self.weights[self.next / WIDTH] = weights.into();
        self.next = (self.next + 1) % RECENT;
    }
}
