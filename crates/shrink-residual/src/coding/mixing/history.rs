//! The contexts that earlier symbols make.

use super::forecast::Forecast;
use super::search::Search;
use crate::support::simd::{Floats, Vector, WIDTH};

pub(super) const REGIMES: usize = 4;
const RECENT: usize = 64;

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
    run: u64,
    before_run: u64,
    run_before: u64,
}

#[inline(always)]
pub(super) fn hash<const N: usize>(parts: [u64; N]) -> u32 {
    let mix = |hash: u64, part: u64| (hash.rotate_left(29) ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (parts.into_iter().fold(1, mix) >> 32) as u32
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
    pub(super) fn recalled(&self, low: u64, high: u64) -> f32 {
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
        let (a, b, c, lag) = (back(1), back(2), back(3), forecast.precedent_lag());
        // In half octaves, from 2⁻⁸.
        let loudness = ((forecast.error() + 0.01).to_bits() >> 51) - 2 * (1023 - 8);
        let seasonal = if period > 0 {
            hash([6, back(period).wrapping_sub(back(period + 1)), back(period).wrapping_sub(a).min(2)])
        } else {
            hash([6, a.wrapping_sub(b), b.wrapping_sub(c)])
        };
        let held = (1..=6).take_while(|&rows| back(rows) == back(lag + rows)).count() as u64;
        let hashes = [
            hash([0]),
            hash([1, a]),
            hash([2, a, b]),
            hash([3, a, b, c, back(4)]),
            hash([4, held, back(lag).wrapping_sub(a).wrapping_add(1).min(3)]),
            hash([5, coarse(self.run), self.before_run.wrapping_sub(a), coarse(self.run_before) * self.run.min(1)]),
            seasonal,
            hash([7, loudness, search.lean]),
        ];
        Contexts {
            hashes,
            regime: (loudness.saturating_sub(10) as usize / 4).min(REGIMES - 1),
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
        (self.before_run, self.run_before, self.run) = (previous, self.run, 0);
        for weights in &mut self.weights {
            *weights = *weights * 0.95;
        }
        let mut weights = self.weights[self.next / WIDTH].lanes();
        (self.recent[self.next], weights[self.next % WIDTH]) = (symbol as i32, 1.0);
        self.weights[self.next / WIDTH] = weights.into();
        self.next = (self.next + 1) % RECENT;
    }
}
