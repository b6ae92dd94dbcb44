//! The last decisions, in an interval so narrow that the mixture is flat over it. Only the symbols' frequencies can
//! help there.

use super::mixer::chance_of;
use crate::coding::entropy::adaptive::Coder;

/// Larger alphabets are not counted: their symbols are taken as equally likely.
const MOST_SYMBOLS: u64 = 1 << 16;
const FIRST_PSEUDOCOUNT: f32 = 16.0;
const LEAST_PSEUDOCOUNT: f32 = 0.5;
const MOST_PSEUDOCOUNT: f32 = 2000.0;
const PSEUDOCOUNT_RATE: f32 = 0.3;

/// For each threshold, how often the symbol was in the aligned block below it, and above it.
pub(super) struct Frequencies {
    counts: Vec<[f32; 2]>,
    /// Imagined rows that are spread evenly, added to the counts. They grow while counts fail to help.
    pseudocount: f32,
}

impl Frequencies {
    pub(super) fn new(last_symbol: u64) -> Self {
        let symbols = if last_symbol < MOST_SYMBOLS { last_symbol as usize + 1 } else { 0 };
        Self { counts: vec![[0.0; 2]; symbols], pseudocount: FIRST_PSEUDOCOUNT }
    }

    /// Returns the symbol, which is from `low` to `high`. The decoder ignores `actual`.
    #[inline(always)]
    pub(super) fn code(&mut self, coder: &mut impl Coder, mut low: u64, mut high: u64, actual: u64) -> u64 {
        let mut gradient = 0.0;
        while low < high {
            let top_bit = (low ^ high).ilog2();
            let threshold = high >> top_bit << top_bit;
            let even = ((high - threshold) as f32 + 1.0) / ((high - low) as f32 + 1.0);
            let counts = usize::try_from(threshold).ok().and_then(|threshold| self.counts.get_mut(threshold));
            let is_whole_block = high - low == u64::MAX >> (u64::BITS - 1 - top_bit);
            let is_above = match counts.filter(|_| is_whole_block) {
                Some(counts) => {
                    let share = self.pseudocount / (counts[0] + counts[1] + self.pseudocount);
                    let chance = share * (counts[1] / self.pseudocount + 0.5);
                    let is_above = coder.code(chance_of(chance), actual >= threshold);
                    counts[usize::from(is_above)] += 1.0;
                    gradient += share * (chance - f32::from(u8::from(is_above))) * (chance - 0.5);
                    is_above
                }
                None => coder.code(chance_of(even), actual >= threshold),
            };
            (low, high) = if is_above { (threshold, high) } else { (low, threshold - 1) };
        }
        self.pseudocount =
            (self.pseudocount * (1.0 + PSEUDOCOUNT_RATE * gradient)).clamp(LEAST_PSEUDOCOUNT, MOST_PSEUDOCOUNT);
        low
    }
}
