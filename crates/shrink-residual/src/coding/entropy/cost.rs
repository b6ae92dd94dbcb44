//! Estimates of coded size. They use no library logarithm, so that every machine makes the same choices.

use super::token::token_of;

/// log₂ of a positive number, to about five digits.
#[inline(always)]
pub(crate) fn log2(value: f32) -> f32 {
    let exponent = (value.to_bits() as i32 - std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let near_one = f32::from_bits((value.to_bits() as i32 - (exponent << 23)) as u32);
    let ratio = (near_one - 1.0) / (near_one + 1.0);
    let square = ratio * ratio;
    exponent as f32 + 2.0 * std::f32::consts::LOG2_E * ratio * (1.0 + square * (1.0 / 3.0 + square * 0.2))
}

/// `count · log₂(count)`, and zero for none.
#[inline(always)]
pub(super) fn bits_of_count(count: f32) -> f32 {
    count * log2(count)
}

/// A sum in an order that is fixed, and that vectorises.
#[inline(always)]
pub(super) fn sum_of_bits(bits: &[f32]) -> f32 {
    let mut sums = [0.0; 8];
    for chunk in bits.as_chunks::<8>().0 {
        sums.iter_mut().zip(chunk).for_each(|(sum, bits)| *sum += bits);
    }
    sums.iter().sum()
}

/// Counts a sample of residuals by context, to tell what coding them would take.
pub(crate) struct Tally {
    counts: Vec<u16>,
    totals: Vec<u16>,
    seen: Vec<usize>,
    raw_bits: u32,
}

impl Tally {
    const MANTISSA_BITS: u32 = 2;
    const TOKENS: usize = 512;

    /// For fewer than 65536 residuals.
    pub(crate) fn new(contexts: usize) -> Self {
        Self { counts: vec![0; contexts * Self::TOKENS], totals: vec![0; contexts], seen: Vec::new(), raw_bits: 0 }
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, context: usize, residual: u64) {
        let (token, raw_bits) = token_of(residual, Self::MANTISSA_BITS);
        let entry = context * Self::TOKENS + token;
        if self.counts[entry] == 0 {
            self.seen.push(entry);
        }
        self.counts[entry] += 1;
        self.totals[context] += 1;
        self.raw_bits += raw_bits;
    }

    pub(crate) fn bits_per_residual(&self) -> f32 {
        let totals = || self.totals.iter().map(|&total| f32::from(total));
        // A sample's entropy is too low by about a bit for each entry that it touches.
        let entries: f32 = self.seen.iter().map(|&entry| 1.0 - bits_of_count(self.counts[entry].into())).sum();
        (totals().map(bits_of_count).sum::<f32>() + entries + self.raw_bits as f32) / totals().sum::<f32>().max(1.0)
    }
}
