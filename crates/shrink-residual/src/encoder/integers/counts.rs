//! How often each token occurs in each context, and what coding them would take.

use crate::coding::entropy::cost::log2;
use crate::coding::entropy::token::{self, token_of};
use crate::coding::lanes::Transposed;
use crate::support::simd::{self, Floats, Kernel, Vector, WIDTH};

/// The digits of a context's number, from the lowest: recent class, held class, sign, zero, and the caller's class.
pub(super) const DIGITS: usize = 5;

#[derive(Clone)]
pub(super) struct Counts {
    /// How many values each digit has.
    pub(super) digits: [usize; DIGITS],
    pub(super) mantissa_bits: i32,
    /// The tokens in a row. It is a whole number of vectors.
    pub(super) row_length: usize,
    /// A row for each context.
    pub(super) counts: Vec<u32>,
}

/// Sums over all contexts.
#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    /// The tokens' entropy.
    pub(super) bits: f32,
    /// The pairs of a context and a token that occur.
    pub(super) entries: f32,
}

impl Counts {
    /// A symbol is `context · row_length + token`.
    pub(super) fn of(symbols: &Transposed, digits: [usize; DIGITS], mantissa_bits: i32, row_length: usize) -> Self {
        debug_assert!(row_length.is_multiple_of(WIDTH));
        let length = digits.iter().product::<usize>() * row_length;
        // With a power of two for a length, a mask takes the place of the bounds check.
        let mut counts = vec![0u32; length.next_power_of_two()];
        let mask = counts.len() - 1;
        for symbols in symbols.values().as_chunks::<WIDTH>().0 {
            for &symbol in symbols {
                counts[symbol as usize & mask] += 1;
            }
        }
        counts.truncate(length);
        Self { digits, mantissa_bits, row_length, counts }
    }

    pub(super) fn contexts(&self) -> usize {
        self.counts.len() / self.row_length
    }

    /// With every `factor` values of one digit taken as one.
    pub(super) fn merged(&self, digit: usize, factor: usize) -> Self {
        let mut digits = self.digits;
        digits[digit] = digits[digit].div_ceil(factor);
        let stride = self.digits[..digit].iter().product::<usize>() * self.row_length;
        let mut counts = vec![0; digits.iter().product::<usize>() * self.row_length];
        let sums = counts.chunks_mut(stride * digits[digit]);
        simd::widest(
            #[inline(always)]
            || {
                for (sums, parts) in sums.zip(self.counts.chunks(stride * self.digits[digit])) {
                    for (sums, parts) in sums.chunks_mut(stride).zip(parts.chunks(stride * factor)) {
                        for part in parts.chunks(stride) {
                            sums.iter_mut().zip(part).for_each(|(sum, count)| *sum += count);
                        }
                    }
                }
            },
        );
        Self { digits, counts, ..*self }
    }

    /// What each token becomes with fewer mantissa bits.
    pub(super) fn coarser_tokens(&self, mantissa_bits: i32) -> Vec<usize> {
        let coarser = |token: usize| {
            // The tokens that only pad a row stand for no 32-bit residual.
            let token = token.min(token::limit(self.mantissa_bits) - 1);
            let (head, raw_bits) = token::parts(token, self.mantissa_bits);
            token_of(head << raw_bits, mantissa_bits)
        };
        (0..self.row_length).map(coarser).collect()
    }

    pub(super) fn with_mantissa_bits(&self, mantissa_bits: i32) -> Self {
        let tokens = self.coarser_tokens(mantissa_bits);
        let row_length = tokens.iter().max().map_or(1, |last| last + 1).next_multiple_of(WIDTH);
        let mut counts = vec![0; self.contexts() * row_length];
        for (sums, row) in counts.chunks_mut(row_length).zip(self.counts.chunks(self.row_length)) {
            tokens.iter().zip(row).for_each(|(&token, count)| sums[token] += count);
        }
        Self { digits: self.digits, mantissa_bits, row_length, counts }
    }

    /// Each token's number of raw bits, and its count in all contexts together.
    pub(super) fn raw_bits(&self) -> impl Iterator<Item = (i32, u32)> {
        let mut sums = vec![0; self.row_length];
        for row in self.counts.chunks(self.row_length) {
            sums.iter_mut().zip(row).for_each(|(sum, count)| *sum += count);
        }
        sums.into_iter().enumerate().map(|(token, count)| (token::parts(token, self.mantissa_bits).1, count))
    }

    pub(super) fn total_raw_bits(&self) -> f32 {
        self.raw_bits().map(|(bits, count)| bits as f32 * count as f32).sum()
    }

    pub(super) fn totals(&self) -> Totals {
        simd::run_groups::<_, 1>(self)
    }

    /// About the bits that are lost because even the rarest token takes one of a table's 2^`precision` slots.
    pub(super) fn rounding_bits(&self, precision: i32) -> f32 {
        let row_bits = |row: &[u32]| {
            let slot = row.iter().sum::<u32>() >> precision;
            row.iter().map(|&count| if count > 0 { slot.saturating_sub(count) } else { 0 }).sum::<u32>() as f32
        };
        self.counts.chunks(self.row_length).map(row_bits).sum()
    }
}

impl Kernel for &Counts {
    type Output = Totals;

    /// A row with the total *n* takes `n·log₂ n − Σ count·log₂ count` bits.
    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) -> Totals {
        let mut bits = 0.0;
        let mut entries = V::splat(0);
        for row in bytemuck::cast_slice::<u32, i32>(&self.counts).chunks(self.row_length) {
            let mut totals = V::splat(0);
            let mut products = Floats::<V>::new(0.0);
            for counts in row.as_chunks().0 {
                let counts = V::load(counts);
                totals = totals.add(counts);
                entries = entries.add(counts.min(V::splat(1)));
                let counts = Floats(counts.to_f32());
                products = products + counts * counts.log2();
            }
            let total = totals.to_f32().sum_f32();
            bits += total * log2(total) - products.sum();
        }
        Totals { bits, entries: entries.to_f32().sum_f32() }
    }
}
