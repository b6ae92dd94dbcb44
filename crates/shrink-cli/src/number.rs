//! Numbers for people, rounded so that what they claim stays true.

use shrink_format::{DataType, Estimate, Info, Scalar};

/// An estimate shows at most this many digits.
const MOST_DIGITS: i32 = 9;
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
pub(crate) fn exponent(number: f64) -> i32 {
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

/// How close a file's finest levels are to the original.
pub(crate) fn accuracy(info: &Info) -> String {
    if info.schema.fields.iter().all(|field| field.bounds.last().is_some_and(|bound| bound.is_exact())) {
        return "lossless".to_owned();
    }
    let finest = info.columns.iter().map(|column| column.layers.last().unwrap_or(&column.base).error);
    format!("largest error {}", error(finest.fold(0.0, f64::max)))
}

/// `20.5` if that is exact, else `20.5 ±0.3`, which covers the whole interval.
pub(crate) fn estimate(estimate: &Estimate, data_type: &DataType) -> String {
    match (estimate.low, estimate.value, estimate.high) {
        (_, Scalar::Integer(value), _) if estimate.is_exact() => value.to_string(),
        (Scalar::Integer(low), Scalar::Integer(value), Scalar::Integer(high)) => {
            format!("{value} ±{}", value.abs_diff(low).max(value.abs_diff(high)))
        }
        (_, Scalar::Float(value), _) if estimate.is_exact() && *data_type == DataType::F32 => {
            format!("{:?}", value as f32).trim_end_matches(".0").to_owned()
        }
        (_, value, _) if estimate.is_exact() => shortest(value.to_f64()),
        (low, value, high) => {
            let reach_from = |middle: f64| (middle - low.to_f64()).max(high.to_f64() - middle).next_up();
            let value = value.to_f64();
            let shown = rounded(value, (exponent(value) - exponent(reach_from(value)) + 2).min(MOST_DIGITS));
            format!("{} ±{}", shortest(shown), margin(reach_from(shown)))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{error, margin};

    #[test]
    fn a_margin_is_rounded_up_and_a_measured_error_to_the_nearest() {
        let errors = [0.0, 0.120_000_000_000_004, 0.125, 99.1, 5e-324, f64::INFINITY];
        assert_eq!(errors.map(margin), ["0", "0.13", "0.13", "100", "5e-324", "inf"]);
        assert_eq!(errors.map(error), ["0", "0.12", "0.125", "99.1", "5e-324", "inf"]);
    }
}
