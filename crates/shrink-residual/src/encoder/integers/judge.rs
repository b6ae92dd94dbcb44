//! Estimates of what a predictor's misses would cost, from a sample of them.

use super::residuals::SAMPLE_BIAS_PER_ENTRY;
use crate::coding::entropy::cost::log2;
use crate::support::simd;

/// A token is a size's exponent and first two bits of fraction, as an f32 has them, and the mirrored sign.
const TOKENS: usize = 1024;
/// One for every two octaves of the larger of the last two misses.
const CONTEXTS: usize = 16;
const FRACTION_BITS: u32 = 2;

/// Counts tokens under contexts, much as the entropy coder would.
pub(super) struct Judge {
    /// All zero between calls.
    counts: Box<[u16; CONTEXTS * TOKENS]>,
}

impl Judge {
    pub(super) fn new() -> Self {
        Self { counts: vec![0; CONTEXTS * TOKENS].try_into().expect("the length is the array's") }
    }

    /// The bits for each of `misses`, which are fewer than 65536. They are mirrored here unless they `are_residuals`.
    pub(super) fn bits(&mut self, misses: &[f64], are_residuals: bool) -> f32 {
        let mut tokens = vec![0u32; misses.len()];
        simd::map(
            misses,
            &mut tokens,
            #[inline(always)]
            |miss| {
                let rounded = (miss as f32).round_ties_even();
                let size = (rounded.abs().to_bits() >> (23 - FRACTION_BITS)).saturating_sub((127 << FRACTION_BITS) - 1);
                size.min(TOKENS as u32 / 2 - 1) << 1 | u32::from(rounded < 0.0)
            },
        );
        let octave = |token: u32| token.saturating_sub(2) >> (1 + FRACTION_BITS);
        let raw_bits: u32 = tokens.iter().map(|&token| octave(token).saturating_sub(FRACTION_BITS)).sum();

        let counts = &mut *self.counts;
        // The entries that were touched. Each is written, and kept only if it is new.
        let mut entries = vec![0u16; misses.len() + 1];
        let mut entry_count = 0;
        let mut mirror = 0;
        let mut last = [0u32; 2];
        for &token in &tokens {
            let flip = mirror & u32::from((token > 1) & !are_residuals);
            mirror ^= (token ^ flip) & 1;
            let context = (last[0].max(last[1]) as usize + 14) >> (2 + FRACTION_BITS);
            let entry = context % CONTEXTS * TOKENS + (token ^ flip) as usize % TOKENS;
            entries[entry_count] = entry as u16;
            entry_count += usize::from(counts[entry] == 0);
            counts[entry] += 1;
            last = [token, last[0]];
        }

        let mut totals = [0u32; CONTEXTS];
        let take = |&entry: &u16| {
            let count = std::mem::take(&mut counts[usize::from(entry)]);
            totals[usize::from(entry) / TOKENS] += u32::from(count);
            f32::from(count)
        };
        let seen: Vec<f32> = entries[..entry_count].iter().map(take).collect();
        let entropy = sum_of_bits(&totals.map(|total| total as f32)) - sum_of_bits(&seen);
        (entropy + SAMPLE_BIAS_PER_ENTRY * entry_count as f32 + raw_bits as f32) / misses.len().max(1) as f32
    }
}

/// The sum of `count · log₂ count`.
fn sum_of_bits(counts: &[f32]) -> f32 {
    let mut bits = vec![0.0; counts.len()];
    simd::map(
        counts,
        &mut bits,
        #[inline(always)]
        |count| count * log2(count),
    );
    bits.iter().sum()
}

/// The bits for each of `misses`, for a sample that is too small to count tokens in. Each pays for its own length.
pub(super) fn rough_bits(misses: &[f64]) -> f32 {
    let bits = |miss: &f64| {
        let size = miss.abs() as f32;
        // An f32's bits are a fair logarithm.
        let length = (size.to_bits() as i32 - 1f32.to_bits() as i32) as f32 / (1 << 23) as f32;
        if size < 0.5 { 0.5 } else { length + 3.0 }
    };
    misses.iter().map(bits).sum::<f32>() / misses.len().max(1) as f32
}
