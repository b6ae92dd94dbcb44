//! Finding the lag at which a signal, or a set of interleaved channels, repeats: the autocorrelation of its steps.

use crate::support::simd::{self, Kernel, Vector, WIDTH};

/// The steps that are compared with earlier ones.
const WINDOW: usize = 512;

/// The longest period that a predictor can use on so many rows.
pub(crate) fn longest(rows: usize) -> usize {
    (rows / 32).clamp(1, 2048)
}

/// The shortest lag of 2 to `longest` at which the steps in the middle of `values` clearly echo.
pub(crate) fn find(values: &[i64], longest: usize) -> Option<usize> {
    let window = WINDOW.min(values.len() / 2) / 2 * 2;
    let length = (window + longest + 2).min(values.len());
    if window == 0 {
        return None;
    }
    let middle = &values[(values.len() - length) / 2..][..length];
    let mut steps: Vec<i16> = middle.windows(2).map(|pair| squash(pair[1].wrapping_sub(pair[0]))).collect();
    let mean = steps.iter().map(|&step| i32::from(step)).sum::<i32>() / steps.len() as i32;
    steps.iter_mut().for_each(|step| *step -= mean as i16);
    let echoes = simd::run_groups::<_, 8>(Echoes { steps: &steps, window });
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
struct Echoes<'a> {
    steps: &'a [i16],
    /// Even.
    window: usize,
}

impl Kernel for Echoes<'_> {
    type Output = Vec<i32>;

    /// Each lane sums one lag, two steps at a time.
    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) -> Vec<i32> {
        let lags = self.steps.len() - self.window + 1;
        // Each step with the one after it, from the last back, so that a longer lag lies further on.
        let pair = |pair: &[i16]| i32::from(pair[1]) << 16 | i32::from(pair[0] as u16);
        let mut pairs: Vec<i32> = self.steps.windows(2).rev().map(pair).collect();
        pairs.resize(pairs.len() + GROUPS * WIDTH, 0);
        let mut echoes = Vec::with_capacity(lags + GROUPS * WIDTH);
        for first_lag in (0..lags).step_by(GROUPS * WIDTH) {
            let mut sums = [V::splat(0); GROUPS];
            let pasts = pairs[first_lag..].windows(GROUPS * WIDTH).step_by(2);
            for (recent, past) in pairs[..self.window].as_chunks::<2>().0.iter().zip(pasts) {
                for (sums, past) in sums.iter_mut().zip(past.as_chunks().0) {
                    *sums = sums.add(V::load(past).dot_pairs(V::splat(recent[0])));
                }
            }
            for sums in sums {
                echoes.extend(sums.row());
            }
        }
        echoes.truncate(lags);
        echoes
    }
}
