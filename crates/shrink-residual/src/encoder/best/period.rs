//! Finds a series' period by epoch folding: at the true period, the mean at each phase explains the most variance.
//!
//! It folds the steps and also their sizes, so it finds a period even where only the noise has one.

use crate::coding::entropy::cost::log2;
use crate::coding::mixing::longest_period;
use crate::support::simd;

/// Rows from the middle of the series. The search takes time in proportion to these and to the periods that it tries.
const MOST_ROWS: usize = 1 << 15;
/// The means of p phases explain p / rows of the variance of pure noise. A period is charged this many times that, so
/// that neither chance nor a multiple of the true period wins.
const CHANCE_FACTOR: f32 = 1.5;
/// The shares of the two variances that must be explained beyond that charge, together.
const LEAST_SCORE: f32 = 0.002;

pub(super) fn find(indices: &[i64]) -> Option<usize> {
    let rows = indices.len().min(MOST_ROWS);
    let middle = &indices[(indices.len() - rows) / 2..][..rows];
    // The logarithm keeps a few spikes from deciding alone.
    let squash = |step: i64| log2(1.0 + step.unsigned_abs() as f32) * step.signum() as f32;
    let steps: Vec<f32> = middle.windows(2).map(|pair| squash(pair[1].wrapping_sub(pair[0]))).collect();
    let sizes = steps.iter().map(|step| step.abs()).collect();
    let signals = [standardised(steps), standardised(sizes)];
    let mut best = None;
    let mut best_score = LEAST_SCORE;
    for period in 2..=longest_period(rows) {
        let charge = CHANCE_FACTOR * period as f32 / rows as f32;
        let score = signals.iter().map(|signal| explained_share(signal, period) - charge).sum();
        if score > best_score {
            best = Some(period);
            best_score = score;
        }
    }
    best
}

/// With a mean of 0, and squares that add up to 1 unless it is constant.
fn standardised(mut signal: Vec<f32>) -> Vec<f32> {
    let mean = (signal.iter().map(|&value| f64::from(value)).sum::<f64>() / signal.len() as f64) as f32;
    signal.iter_mut().for_each(|value| *value -= mean);
    let length = signal.iter().map(|value| value * value).sum::<f32>().sqrt();
    signal.iter_mut().for_each(|value| *value /= length.max(f32::EPSILON));
    signal
}

fn explained_share(signal: &[f32], period: usize) -> f32 {
    let mut sums = vec![0.0; period];
    simd::widest(
        #[inline(always)]
        || {
            for cycle in signal.chunks_exact(period) {
                sums.iter_mut().zip(cycle).for_each(|(sum, value)| *sum += value);
            }
        },
    );
    sums.iter().map(|sum| sum * sum).sum::<f32>() / (signal.len() / period) as f32
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng, rngs::StdRng};

    #[test]
    fn a_period_is_found_in_the_shape_or_in_the_noise_and_none_in_plain_noise() {
        let mut random = StdRng::seed_from_u64(1);
        let mut find = |shape: fn(i64) -> i64, noise: fn(i64) -> i64| {
            let row = |row: i64| shape(row % 37) + random.random_range(0..noise(row % 37));
            super::find(&(0..8000).map(row).collect::<Vec<_>>())
        };
        assert_eq!(find(|phase| phase * phase, |_| 100), Some(37));
        assert_eq!(find(|_| 0, |phase| if phase < 9 { 1000 } else { 100 }), Some(37));
        assert_eq!(find(|_| 0, |_| 100), None);
        assert_eq!(find(|_| 0, |_| 1), None);
    }
}
