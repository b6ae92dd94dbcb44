//! Finding the lag at which a signal, or a set of interleaved channels, repeats: the autocorrelation of its steps.

use crate::support::simd;

/// The steps that are compared with earlier ones.
const WINDOW: usize = 640;
const VECTOR: usize = 16;

/// The longest period that a predictor can use on so many rows.
pub(crate) fn longest(rows: usize) -> usize {
    (rows / 32).clamp(1, 2048)
}

/// The shortest lag of 2 to `longest` at which the steps in the middle of `values` clearly echo.
pub(crate) fn find(values: &[i64], longest: usize) -> Option<usize> {
    let window = WINDOW.min(values.len() / 2) / VECTOR * VECTOR;
    let length = (window + longest + 2).min(values.len());
    if window == 0 {
        return None;
    }
    let middle = &values[(values.len() - length) / 2..][..length];
    let mut steps: Vec<i16> = middle.windows(2).map(|pair| squash(pair[1].wrapping_sub(pair[0]))).collect();
    let mean = steps.iter().map(|&step| i32::from(step)).sum::<i32>() / steps.len() as i32;
    steps.iter_mut().for_each(|step| *step -= mean as i16);
    let echoes = echoes(&steps, window);
    let loudest = (2..echoes.len() - 1).filter(|&lag| echoes[lag] > echoes[0] / 5);
    let peaks = loudest.filter(|&lag| echoes[lag] > echoes[lag - 1] && echoes[lag] >= echoes[lag + 1]);
    let loudest = peaks.clone().map(|lag| echoes[lag]).max()?;
    // A multiple of the period echoes about as loudly as the period itself.
    peaks.into_iter().find(|&lag| echoes[lag] >= loudest - loudest / 6)
}

/// About 4·log₂(1 + size), with the step's sign. The logarithm keeps a few spikes from deciding alone.
fn squash(step: i64) -> i16 {
    let step = step as f32;
    let size = (((1.0 + step.abs()).to_bits() - 1f32.to_bits()) >> 21) as i16;
    let sign = (step.to_bits() as i32 >> 31) as i16;
    (size ^ sign) - sign
}

/// For each lag from 0, the dot product of the last `window` steps with those that far before them.
fn echoes(steps: &[i16], window: usize) -> Vec<i32> {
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
    echoes
}
