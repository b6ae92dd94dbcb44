//! Finding the lag at which a signal, or a set of interleaved channels, repeats.

use crate::coding::entropy::cost::log2;
use crate::support::simd;

const WINDOW: usize = 640;

/// The longest period that a predictor can use on so many rows.
pub(crate) fn longest(rows: usize) -> usize {
    (rows / 32).clamp(1, 2048)
}

/// The shortest lag of 2 to `longest` at which the steps in the middle of `values` clearly echo.
pub(crate) fn find(values: &[i64], longest: usize) -> Option<usize> {
    let window = WINDOW.min(values.len() / 2);
    let length = (window + longest + 2).min(values.len());
    // The logarithm keeps a few spikes from deciding alone.
    let squash = |step: i64| (log2(1.0 + step.unsigned_abs() as f32) * 4.0) as i32 * step.signum() as i32;
    let middle = &values[(values.len() - length) / 2..][..length];
    let steps: Vec<i32> = middle.windows(2).map(|pair| squash(pair[1].wrapping_sub(pair[0]))).collect();
    let mean = steps.iter().sum::<i32>() / steps.len() as i32;
    let steps: Vec<i16> = steps.iter().map(|step| (step - mean) as i16).collect();
    let recent = &steps[steps.len() - window..];
    let mut echoes = vec![0; steps.len() - window + 1];
    simd::widest(
        #[inline(always)]
        || {
            for (echo, past) in echoes.iter_mut().zip(steps.windows(window).rev()) {
                *echo =
                    recent.iter().zip(past).fold(0i32, |sum, (&a, &b)| sum.wrapping_add(i32::from(a) * i32::from(b)));
            }
        },
    );
    let peaks = (2..echoes.len() - 1).filter(|&lag| echoes[lag] > echoes[lag - 1] && echoes[lag] >= echoes[lag + 1]);
    let loudest = peaks.clone().map(|lag| echoes[lag]).max().filter(|&echo| echo > echoes[0] / 5)?;
    peaks.into_iter().find(|&lag| echoes[lag] >= loudest - loudest / 6)
}
