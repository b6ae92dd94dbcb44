//! Numbers for people, rounded so that what they claim stays true.

use shrink_ts::{DataType, Estimate, Figures, Scalar};

/// Enough to tell any two `f64` apart.
const F64_DIGITS: i32 = 17;
/// A mean is shown to this share of the range of its values.
const MEAN_RESOLUTION: f64 = 1e-8;
/// An interval that is narrower than this share of the values' errors owes nothing to them, and is only rounding.
const ROUNDING_SHARE: f64 = 1e-6;
const ERROR_DIGITS: i32 = 6;
const MARGIN_DIGITS: i32 = 2;

/// The shortest text that reads back as `number`.
pub(crate) fn shortest(number: f64) -> String {
    format!("{number:?}").trim_end_matches(".0").to_owned()
}

pub(crate) fn rounded(number: f64, digits: i32) -> f64 {
    let text = format!("{number:.*e}", digits.max(1) as usize - 1);
    text.parse().ok().filter(|rounded: &f64| rounded.is_finite()).unwrap_or(number)
}

/// The power of ten of the first digit.
fn exponent(number: f64) -> i32 {
    format!("{number:e}").split_once('e').and_then(|(_, exponent)| exponent.parse().ok()).unwrap_or(0)
}

/// An error that was measured, without the noise in its last digits.
pub(crate) fn error(error: f64) -> String {
    shortest(rounded(error, ERROR_DIGITS))
}

/// An error that is promised, as after a `±`, and so is rounded up.
pub(crate) fn margin(error: f64) -> String {
    let nearest = rounded(error, MARGIN_DIGITS);
    let above = rounded(nearest + 10_f64.powi(exponent(error) + 1 - MARGIN_DIGITS), MARGIN_DIGITS);
    shortest([nearest, above].into_iter().find(|&shown| shown >= error).unwrap_or(error))
}

/// The least, the greatest, the mean and the sum: `20.5` where only rounding is in doubt, and otherwise `20.5 ±0.3`.
pub(crate) fn figures(figures: &Figures, data_type: &DataType) -> [Option<String>; 4] {
    let Some((min, max)) = figures.min.zip(figures.max) else { return Default::default() };
    let [least, greatest] = [min, max].map(|extreme| extreme.value.to_f64());
    // Readings were rounded to their type when they were stored, so that 0.1 and 0.2 do not add up to 0.3.
    let precision = match data_type {
        DataType::F32 => f64::from(f32::EPSILON) / 2.0,
        DataType::F64 => f64::EPSILON / 2.0,
        _ => 0.0,
    };
    let of_type = precision * least.abs().max(greatest.abs());
    let total = |total: Estimate, terms: f64, resolution: f64| {
        let value = total.value.to_f64();
        let reach = reach(&total, value);
        if figures.error > 0.0 && reach > ROUNDING_SHARE * figures.error * terms {
            return interval(&total);
        }
        fewest_digits(value, (reach + of_type * terms).max(resolution))
    };
    [
        Some(extreme(&min, data_type)),
        Some(extreme(&max, data_type)),
        figures.mean.map(|mean| total(mean, 1.0, MEAN_RESOLUTION * greatest - MEAN_RESOLUTION * least)),
        figures.sum.map(|sum| total(sum, figures.count as f64, 0.0)),
    ]
}

fn extreme(estimate: &Estimate, data_type: &DataType) -> String {
    match (estimate.low, estimate.value, estimate.high) {
        (_, Scalar::Integer(value), _) if estimate.is_exact() => value.to_string(),
        (Scalar::Integer(low), Scalar::Integer(value), Scalar::Integer(high)) => {
            format!("{value} ±{}", value.abs_diff(low).max(value.abs_diff(high)))
        }
        (_, Scalar::Float(value), _) if estimate.is_exact() && *data_type == DataType::F32 => {
            format!("{:?}", value as f32).trim_end_matches(".0").to_owned()
        }
        (_, value, _) if estimate.is_exact() => shortest(value.to_f64()),
        _ => interval(estimate),
    }
}

/// How far the interval reaches from `middle`.
fn reach(estimate: &Estimate, middle: f64) -> f64 {
    (middle - estimate.low.to_f64()).max(estimate.high.to_f64() - middle)
}

/// `20.5 ±0.3`, which covers the whole interval.
fn interval(estimate: &Estimate) -> String {
    let value = estimate.value.to_f64();
    let digits = exponent(value) - exponent(reach(estimate, value)) + MARGIN_DIGITS;
    let shown = rounded(value, digits.min(F64_DIGITS));
    format!("{} ±{}", shortest(shown), margin(reach(estimate, shown).next_up()))
}

/// `value`, rounded as far as `tolerance` allows.
fn fewest_digits(value: f64, tolerance: f64) -> String {
    if value.abs() <= tolerance {
        return "0".to_owned();
    }
    // Rounding at the place above the tolerance's first digit lands on any shorter number that is that close.
    let place = tolerance.log10().floor() + 2.0;
    let first = (value.abs().log10().floor() + 1.0 - place).clamp(1.0, F64_DIGITS.into()) as i32;
    // Rounding is slow, and most figures of a long report are short already.
    let whole = shortest(value);
    if whole.len() <= first as usize {
        return whole;
    }
    let mut candidates = (first..F64_DIGITS).map(|digits| rounded(value, digits));
    candidates.find(|shown| (shown - value).abs() <= tolerance).map_or(whole, shortest)
}

#[cfg(test)]
mod tests {
    use super::{error, fewest_digits, margin};

    #[test]
    fn a_figure_has_no_digits_that_rounding_made() {
        let cases = [(0.1 + 0.2, 1e-16), (74.0 / 3.0, 2e-7), (1383.19996, 5e-5), (1e-17, 1e-16), (123_456.0, 0.0)];
        let shown = cases.map(|(value, tolerance)| fewest_digits(value, tolerance));
        assert_eq!(shown, ["0.3", "24.6666667", "1383.2", "0", "123456"]);
    }

    #[test]
    fn a_margin_is_rounded_up_and_a_measured_error_to_the_nearest() {
        let errors = [0.0, 0.120_000_000_000_004, 0.125, 99.1, 5e-324, f64::INFINITY];
        assert_eq!(errors.map(margin), ["0", "0.13", "0.13", "100", "5e-324", "inf"]);
        assert_eq!(errors.map(error), ["0", "0.12", "0.125", "99.1", "5e-324", "inf"]);
    }
}
