//! pco at its default settings, without loss or after rounding, and the timer that the whole evaluation uses.

use std::hint::black_box;

use anyhow::{Context, Result};
use cpu_time::ThreadTime;
use pco::ChunkConfig;
use pco::standalone::{simple_compress, simple_decompress};

/// Work is not repeated once it has taken this long.
const ENOUGH_SECONDS: f64 = 0.15;

/// How the values are given to pco. Choosing it is not timed, since a user would know it beforehand.
#[derive(Clone, Copy)]
pub struct Rounding {
    /// Values become multiples of this, unless it is zero.
    pub step: f64,
    /// Whether those need 64 bits. pco is faster on 32.
    pub is_wide: bool,
}

impl Rounding {
    /// For `values` at this `step`.
    pub fn new(values: &[f64], step: f64) -> Self {
        Self { step, is_wide: values.iter().any(|value| value.abs() >= step * f64::from(i32::MAX)) }
    }

    /// A file that ends with the rounding.
    ///
    /// # Errors
    ///
    /// If pco fails.
    pub fn encode(self, values: &[f64]) -> Result<Vec<u8>> {
        let config = ChunkConfig::default();
        let steps = values.iter().map(|value| (value / self.step).round_ties_even());
        let mut file = match self.is_wide {
            _ if self.step == 0.0 => simple_compress(values, &config)?,
            true => simple_compress(&steps.map(|steps| steps as i64).collect::<Vec<_>>(), &config)?,
            false => simple_compress(&steps.map(|steps| steps as i32).collect::<Vec<_>>(), &config)?,
        };
        file.extend(self.step.to_le_bytes());
        file.push(self.is_wide.into());
        Ok(file)
    }
}

/// The values in a file from [`Rounding::encode`].
///
/// # Errors
///
/// If it is no such file.
pub fn decode(file: &[u8]) -> Result<Vec<f64>> {
    let (file, &[step @ .., is_wide]) = file.split_last_chunk::<9>().context("the file ends early")?;
    let step = f64::from_le_bytes(step);
    Ok(match is_wide {
        _ if step == 0.0 => simple_decompress(file)?,
        0 => simple_decompress::<i32>(file)?.into_iter().map(|steps| f64::from(steps) * step).collect(),
        _ => simple_decompress::<i64>(file)?.into_iter().map(|steps| steps as f64 * step).collect(),
    })
}

/// The result of `work`, and the processor time of its quickest run. Unlike the clock, that ignores other jobs.
///
/// # Errors
///
/// If `work` fails.
pub fn timed<T>(most_runs: usize, work: impl Fn() -> Result<T>) -> Result<(T, f64)> {
    let mut times = Vec::new();
    loop {
        let start = ThreadTime::try_now()?;
        let result = black_box(work()?);
        times.push(start.try_elapsed()?.as_secs_f64());
        let total: f64 = times.iter().sum();
        if total >= ENOUGH_SECONDS || (times.len() >= most_runs && total > 0.0) {
            // A coarse timer reads zero for most runs; their mean is then the only estimate.
            let least = times.iter().copied().fold(total, f64::min);
            return Ok((result, if least > 0.0 { least } else { total / times.len() as f64 }));
        }
    }
}
