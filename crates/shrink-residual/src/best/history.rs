//! The contexts that earlier symbols make.

use super::forecast::Forecast;
use super::search::Search;
use crate::entropy::cost::log2;

pub(super) const CONTEXTS: usize = 8;
pub(super) const REGIMES: usize = 4;
const MATCH_ORDER: usize = 4;

pub(super) struct Contexts {
    pub(super) hashes: [u32; CONTEXTS],
    /// The symbol that each context measures thresholds from.
    pub(super) origins: [u32; CONTEXTS],
    pub(super) previous: u64,
    /// How likely `previous` and `expected` are, beyond what a smooth distribution gives them.
    pub(super) repeat_chance: f32,
    pub(super) match_chance: f32,
    /// Which of a few ranges the recent errors are in.
    pub(super) regime: usize,
    /// What followed when the latest symbols last occurred.
    pub(super) expected: Option<u64>,
    /// From 0 to 7: how long that match has held.
    pub(super) trust: usize,
}

pub(super) struct History {
    /// By the hash of some symbols, the row that last followed them.
    followers: Vec<u32>,
    /// Zero for none.
    matched_row: usize,
    matched_length: u32,
    /// The rates at which matches held, by trust, and at which symbols repeated, by state.
    hits: [f32; 8],
    repeats: [f32; 16],
    run: u64,
    before_run: u64,
    run_before: u64,
}

#[inline(always)]
fn hash<const N: usize>(parts: [u64; N]) -> u32 {
    let mix = |hash: u64, part: u64| (hash.rotate_left(29) ^ part).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (parts.into_iter().fold(1, mix) >> 32) as u32
}

/// Small counts as they are, and larger ones by their length.
fn coarse(count: u64) -> u64 {
    if count < 4 { count } else { u64::from(count.ilog2()) + 2 }
}

impl History {
    pub(super) fn new(rows: usize) -> Self {
        let followers = vec![0; rows.min(1 << 18).next_power_of_two()];
        Self {
            followers,
            matched_row: 0,
            matched_length: 0,
            hits: [0.1; 8],
            repeats: [0.0; 16],
            run: 0,
            before_run: 0,
            run_before: 0,
        }
    }

    fn trust(&self) -> usize {
        coarse(self.matched_length.into()).min(7) as usize
    }

    fn repeat_state(&self) -> usize {
        (4 * self.run.min(3) + self.run_before.min(3)) as usize
    }

    #[inline(always)]
    pub(super) fn contexts(&self, past: &[u64], period: usize, search: &Search, forecast: &Forecast) -> Contexts {
        let back = |rows: usize| past.get(past.len().wrapping_sub(rows)).copied().unwrap_or(0);
        let (a, b, c) = (back(1), back(2), back(3));
        let loudness = (2.0 * log2(forecast.error() as f32 + 0.01) + 16.0) as u64;
        let seasonal = if period > 0 {
            hash([6, back(period).wrapping_sub(back(period + 1)), back(period).wrapping_sub(a).min(2)])
        } else {
            hash([6, a.wrapping_sub(b), b.wrapping_sub(c)])
        };
        let by_luck = 0.5 / (forecast.error() as f32 + 0.5);
        let hashes = [
            hash([0]),
            hash([1, a]),
            hash([2, a, b]),
            hash([3, a, b, c]),
            hash([4, a, b, c, back(4), back(5), back(6)]),
            hash([5, coarse(self.run), self.before_run.wrapping_sub(a), coarse(self.run_before) * self.run.min(1)]),
            seasonal,
            hash([7, loudness, search.lean]),
        ];
        Contexts {
            hashes,
            previous: a,
            repeat_chance: (self.repeats[self.repeat_state()] - by_luck).max(0.0),
            match_chance: (self.hits[self.trust()] - by_luck).max(0.0),
            regime: (loudness.saturating_sub(10) as usize / 4).min(REGIMES - 1),
            origins: [0, 0, 0, 0, 0, a, a, search.pivot].map(|origin| origin as u32),
            expected: past.get(self.matched_row).copied().filter(|_| self.matched_row > 0),
            trust: self.trust(),
        }
    }

    /// `past` ends with the new symbol.
    #[inline(always)]
    pub(super) fn learn(&mut self, past: &[u64]) {
        let [.., previous, symbol] = *past else { return };
        let follow = |rate: &mut f32, is_hit: bool| *rate += 0.02 * (if is_hit { 0.999 } else { 1e-6 } - *rate);
        let (state, trust) = (self.repeat_state(), self.trust());
        follow(&mut self.repeats[state], symbol == previous);
        if self.matched_row > 0 {
            follow(&mut self.hits[trust], past[self.matched_row] == symbol);
        }
        if symbol == previous {
            self.run += 1;
        } else {
            (self.before_run, self.run_before, self.run) = (previous, self.run, 0);
        }
        let Some(&latest) = past.last_chunk::<MATCH_ORDER>() else { return };
        let slot = hash(latest) as usize & (self.followers.len() - 1);
        let follower = std::mem::replace(&mut self.followers[slot], past.len() as u32) as usize;
        if self.matched_row > 0 && past[self.matched_row] == symbol {
            self.matched_row += 1;
            self.matched_length = self.matched_length.saturating_add(1);
        } else {
            self.matched_row = if past[..follower].ends_with(&latest) { follower } else { 0 };
            self.matched_length = 0;
        }
    }
}
