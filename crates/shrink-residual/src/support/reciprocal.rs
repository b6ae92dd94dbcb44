//! Division by a fixed whole number, with the same bits as `/` and in under half of its time.
//!
//! The reciprocal is kept as the sum of two floats, and a fused multiply-add rounds their products only once (Brisebarre
//! and Muller, "Correctly rounded multiplication by arbitrary precision constants", 2008). Before that rounding, the
//! result is within 2⁻⁵⁰ units in the last place of the true quotient. A float over a whole number *d* is never halfway
//! between two floats, nor closer to halfway than 1 / 2*d* of a unit. So for *d* under 2⁴⁸, both round alike.

use std::ops::Range;

use super::simd;

const DIVISORS: Range<f64> = 1.0..(1u64 << 48) as f64;
/// Sums and multiples of such sizes neither overflow nor underflow on the way.
const TAME_SIZES: Range<f64> = 1e-200..1e200;

#[derive(Clone, Copy)]
pub(crate) struct Reciprocal {
    high: f64,
    low: f64,
}

impl Reciprocal {
    /// For dividends that are sums of whole multiples of `terms`. None where it would be slower or give other bits.
    pub(crate) fn of(divisor: f64, terms: [f64; 2]) -> Option<Self> {
        let is_tame = terms.iter().all(|&term| term == 0.0 || TAME_SIZES.contains(&term.abs()));
        let is_whole = DIVISORS.contains(&divisor) && divisor as i64 as f64 == divisor;
        (is_tame && is_whole && simd::has_fused_multiply_add()).then(|| {
            let high = 1.0 / divisor;
            Self { high, low: (-high).mul_add(divisor, 1.0) / divisor }
        })
    }

    /// `dividend` is not −0. This is fast only inside [`simd::widest`].
    #[inline(always)]
    pub(crate) fn times(self, dividend: f64) -> f64 {
        dividend.mul_add(self.high, dividend * self.low)
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn a_product_has_the_bits_of_the_quotient() {
        let mut random = StdRng::seed_from_u64(0);
        let others: Vec<f64> = (0..48).map(|bits| random.random_range(1u64 << bits..2 << bits) as f64).collect();
        for divisor in (0..15).map(|places| 10u64.pow(places) as f64).chain(others) {
            let reciprocal = Reciprocal::of(divisor, [1.0, 0.0]);
            assert_eq!(reciprocal.is_some(), simd::has_fused_multiply_add());
            for _ in 0..reciprocal.map_or(0, |_| 3000) {
                let whole = (random.random::<i64>() >> random.random_range(0..64)) as f64;
                // The dividend whose quotient comes nearest to halfway between two floats.
                let below = random.random_range(1.0..2.0f64);
                let hard = below.mul_add(divisor, 0.5 * f64::EPSILON * divisor);
                for dividend in [whole, hard, hard * 1e-150] {
                    let product = reciprocal.map(|reciprocal| reciprocal.times(dividend).to_bits());
                    assert_eq!(product, Some((dividend / divisor).to_bits()), "{dividend} / {divisor}");
                }
            }
        }
        assert!(Reciprocal::of(2.5, [1.0, 0.0]).is_none() && Reciprocal::of(10.0, [1e-300, 0.0]).is_none());
    }
}
