//! One method on one series at one bound: encoded, decoded, checked and timed.

use std::io::Cursor;
use std::sync::Arc;

use anyhow::{Result, ensure};
use shrink_format::{Bound, Level, Mode, Reader};
use shrink_residual::stages::paper_layer;
use xtask_pco::timed;

use crate::data::Series;
use crate::methods::{COARSE_BOUNDS, Method, pco};

#[derive(Clone)]
pub(crate) struct Measurement {
    pub(crate) series: Arc<Series>,
    pub(crate) method: Method,
    pub(crate) bound: f64,
    /// Of the whole file.
    pub(crate) bytes: u64,
    /// Only SHRINK has a base.
    pub(crate) base_bytes: Option<u64>,
    pub(crate) largest_error: f64,
    pub(crate) encode_seconds: f64,
    pub(crate) decode_seconds: f64,
    /// Set by [`Self::time_stages`].
    pub(crate) stages: Option<StageSeconds>,
}

#[derive(Clone, Copy)]
pub(crate) struct StageSeconds {
    pub(crate) base: f64,
    pub(crate) residuals: f64,
}

impl Measurement {
    /// Call it [`on_one_thread`].
    pub(crate) fn take(series: &Arc<Series>, method: Method, bound: f64, most_runs: usize) -> Result<Self> {
        ensure_one_thread()?;
        let (file, encode_seconds) = timed(most_runs, || method.encode(&series.values, bound))?;
        let (decoded, decode_seconds) = timed(most_runs, || method.decode(&file))?;
        if let Method::Layered(_) = method {
            for coarse in COARSE_BOUNDS {
                let decoded = shrink_format::decompress(&file, Level::Within(Bound::new(coarse)?))?;
                largest_error(&series.values, &decoded, coarse)?;
            }
        }
        let largest_error = largest_error(&series.values, &decoded, bound)?;
        let is_pco = matches!(method, Method::Pco | Method::RoundedPco);
        let own_times = if is_pco { pco::time_own_build(&series.values, bound, most_runs)? } else { None };
        let [encode_seconds, decode_seconds] = own_times.unwrap_or([encode_seconds, decode_seconds]);
        let info = method.is_shrink().then(|| Reader::new(Cursor::new(&file))?.info()).transpose()?;
        let (bytes, base_bytes) = (file.len() as u64, info.map(|info| info.columns[0].base.bytes));
        let series = Arc::clone(series);
        Ok(Self {
            series,
            method,
            bound,
            bytes,
            base_bytes,
            largest_error,
            encode_seconds,
            decode_seconds,
            stages: None,
        })
    }

    /// Times paper mode's two stages on this series and bound, each alone. Call it [`on_one_thread`].
    pub(crate) fn time_stages(&mut self, most_runs: usize) -> Result<()> {
        ensure_one_thread()?;
        let (values, options) = (&self.series.values[..], shrink_residual::Options::default().mode(Mode::Paper));
        let build = || Ok(shrink_residual::encode(shrink_residual::Series::new(values), &[], &options)?);
        let ((encoded, base), mut predictions) = (timed(most_runs, build)?, vec![0.0; values.len()]);
        shrink_residual::decode(encoded.base.view(), &[], &mut predictions)?;
        let (_, residuals) = timed(most_runs, || Ok(paper_layer(values, &predictions, Bound::new(self.bound)?)))?;
        self.stages = Some(StageSeconds { base, residuals });
        Ok(())
    }

    /// The paper's measure.
    pub(crate) fn csv_ratio(&self) -> f64 {
        self.series.csv_bytes as f64 / self.bytes as f64
    }

    pub(crate) fn f64_ratio(&self) -> f64 {
        64.0 / self.bits_per_value()
    }

    pub(crate) fn bits_per_value(&self) -> f64 {
        8.0 * self.bytes as f64 / self.series.values.len() as f64
    }

    /// Millions of values a second.
    pub(crate) fn encode_speed(&self) -> f64 {
        self.series.values.len() as f64 / 1e6 / self.encode_seconds
    }

    /// Millions of values a second.
    pub(crate) fn decode_speed(&self) -> f64 {
        self.series.values.len() as f64 / 1e6 / self.decode_seconds
    }
}

/// Times count the calling thread alone, so any work that rayon gave to another would be left out of them.
pub(crate) fn on_one_thread<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    rayon::ThreadPoolBuilder::new().num_threads(1).build()?.install(work)
}

fn ensure_one_thread() -> Result<()> {
    ensure!(
        rayon::current_thread_index().is_some() && rayon::current_num_threads() == 1,
        "other threads would share the timed work"
    );
    Ok(())
}

/// Fails unless every value is within `bound`, or has the same bits where that is zero.
pub(crate) fn largest_error(values: &[f64], decoded: &[f64], bound: f64) -> Result<f64> {
    ensure!(values.len() == decoded.len(), "{} values came back as {}", values.len(), decoded.len());
    values.iter().zip(decoded).enumerate().try_fold(0.0, |largest, (row, (value, back))| {
        let error = (value - back).abs();
        let holds = if bound == 0.0 { value.to_bits() == back.to_bits() } else { error <= bound };
        ensure!(holds, "row {row}: {value:?} came back as {back:?}");
        Ok(error.max(largest))
    })
}

#[cfg(test)]
mod tests {
    use super::largest_error;

    #[test]
    fn a_miss_of_any_kind_fails_the_check() {
        assert_eq!(largest_error(&[1.0, 2.0], &[1.5, 2.25], 0.5).unwrap(), 0.5);
        for (decoded, bound) in [(&[0.5_f64.next_up()][..], 0.5), (&[f64::NAN], 0.5), (&[-0.0], 0.0), (&[], 0.5)] {
            assert!(largest_error(&[0.0], decoded, bound).is_err(), "{decoded:?} passed at {bound}");
        }
    }
}
