//! The last decisions, in an interval so far below the noise that only the symbols' frequencies can help.

use crate::coding::entropy::adaptive::Coder;

/// Larger alphabets are not counted: their symbols are taken as equally likely.
const MOST_SYMBOLS: u64 = 1 << 16;

/// For each threshold, how often the symbol was in the aligned block below it, and above it.
pub(super) struct Tally {
    counts: Vec<[f32; 2]>,
    /// How much is trusted to an even spread, in rows. It grows while counts fail to help.
    doubt: f32,
}

impl Tally {
    pub(super) fn new(last_symbol: u64) -> Self {
        let symbols = if last_symbol < MOST_SYMBOLS { last_symbol as usize + 1 } else { 0 };
        Self { counts: vec![[0.0; 2]; symbols], doubt: 16.0 }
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
            let is_above = match counts.filter(|_| high - low == u64::MAX >> (63 - top_bit)) {
                Some(counts) => {
                    let share = self.doubt / (counts[0] + counts[1] + self.doubt);
                    let chance = share * (counts[1] / self.doubt + 0.5);
                    let is_above = coder.code(((chance * 65536.0) as u16).max(1), actual >= threshold);
                    counts[usize::from(is_above)] += 1.0;
                    gradient += share * (chance - f32::from(u8::from(is_above))) * (chance - 0.5);
                    is_above
                }
                None => coder.code(((even * 65536.0) as u16).max(1), actual >= threshold),
            };
            (low, high) = if is_above { (threshold, high) } else { (low, threshold - 1) };
        }
        self.doubt = (self.doubt * (1.0 + 0.3 * gradient)).clamp(0.5, 2000.0);
        low
    }
}
