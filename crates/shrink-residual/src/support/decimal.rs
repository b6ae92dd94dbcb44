//! Decimal numbers as floats, with the same bits on every machine.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

/// The exponents whose powers of ten are normal floats.
pub(crate) const EXPONENTS: RangeInclusive<i32> = -307..=308;
/// 10²² is the last power of ten that an f64 holds exactly.
pub(crate) const MAX_EXACT_EXPONENT: i32 = 22;
const MAX_EXACT_DIGITS: u64 = 1 << 53;

static POWERS: LazyLock<Vec<f64>> = LazyLock::new(|| EXPONENTS.map(|exponent| parsed(1, exponent)).collect());

fn parsed(digits: i64, exponent: i32) -> f64 {
    format!("{digits}e{exponent}").parse().unwrap_or(f64::NAN)
}

/// The float nearest to `10^exponent`. An exponent beyond [`EXPONENTS`] counts as the nearest one within.
#[inline]
pub(crate) fn power_of_ten(exponent: i32) -> f64 {
    POWERS[(exponent.clamp(*EXPONENTS.start(), *EXPONENTS.end()) - EXPONENTS.start()) as usize]
}

/// The last of [`EXPONENTS`] whose power of ten is at most `size`, or else the first.
#[inline]
pub(crate) fn decade(size: f64) -> i32 {
    // 1233 / 4096 is just under log₁₀ 2, so the estimate is within one of the answer.
    let estimate = (((size.to_bits() >> 52) as i32 - 1023) * 1233) >> 12;
    let too_large = i32::from(power_of_ten(estimate) > size) + i32::from(power_of_ten(estimate + 1) > size);
    (estimate + 1 - too_large).clamp(*EXPONENTS.start(), *EXPONENTS.end())
}

/// The float nearest to `digits · 10^exponent`, which is what parsing that decimal gives.
#[inline]
pub(crate) fn decimal(digits: i64, exponent: i32) -> f64 {
    if digits.unsigned_abs() > MAX_EXACT_DIGITS || exponent.abs() > MAX_EXACT_EXPONENT {
        return parsed(digits, exponent);
    }
    // Both operands are exact, so the one rounding is the right one (Clinger, 1990).
    if exponent < 0 { digits as f64 / power_of_ten(-exponent) } else { digits as f64 * power_of_ten(exponent) }
}

/// How many times `10^exponent` goes into `value`.
#[inline]
pub(crate) fn in_units(value: f64, exponent: i32) -> f64 {
    if exponent < 0 { value * power_of_ten(-exponent) } else { value / power_of_ten(exponent) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decade_starts_at_its_power_of_ten() {
        for exponent in EXPONENTS.skip(1) {
            let power = power_of_ten(exponent);
            assert_eq!([power.next_down(), power, power * 1.7].map(decade), [exponent - 1, exponent, exponent]);
        }
    }
}
