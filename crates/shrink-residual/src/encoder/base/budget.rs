//! The tightest base that fits in a share of the layers' size.

use super::trace;
use crate::coding::entropy::cost::log2;
use crate::format1::base::Base;
use crate::support::extent::Extent;
use crate::support::sampling::windows;
use crate::support::simd;

const SHARE: f64 = 0.02;
/// Shorter lines would make the base the slowest part of encoding, and no longer a summary.
const LEAST_MEAN_ROWS: usize = 128;

/// The base, and the bound that it was fitted to.
pub(crate) fn fit(values: &[f64], extent: Extent<f64>, layer_bytes: usize) -> (Base, f64) {
    // In coarse steps, or the search's noise could give slightly smaller layers a larger base.
    let dropped_bits = (layer_bytes | 1).ilog2().saturating_sub(2);
    let bits = SHARE * 8.0 * (layer_bytes >> dropped_bits << dropped_bits) as f64;
    let bits_per_line = 11.0 + f64::from(log2((20.0 * values.len() as f64 / bits.max(1.0)).max(1.0) as f32));
    let most_lines = ((bits / bits_per_line) as usize).min(values.len() / LEAST_MEAN_ROWS);
    let flat = (extent.half_range() * 1.04).clamp(1e-290, f64::MAX);
    let mut bound = if most_lines > 1 { estimate_bound(values, flat, most_lines) } else { flat };
    loop {
        // The sample may have been calmer than the whole. One flat line ends the search.
        match super::fit(values, extent, bound, if bound < flat { most_lines + most_lines / 8 } else { usize::MAX }) {
            Some(base) => return (base, bound),
            None => bound = (bound * 1.25).min(flat),
        }
    }
}

/// Searches a sample in which about 64 cones should close.
fn estimate_bound(values: &[f64], flat: f64, most_lines: usize) -> f64 {
    let sampled_rows = (values.len() * 64 / most_lines).clamp(values.len() / 20, values.len());
    let length = (2 * values.len() / most_lines).min(sampled_rows);
    let sample = windows(0..values.len(), sampled_rows / length, length);
    let allowed = (0.9 * (most_lines * sample.clone().count() * length) as f64 / values.len() as f64) as usize;
    let fits = |bound: f64| {
        // The last cone of each window is cut short by the window, and counts half.
        let mut halves = 0;
        simd::widest(
            #[inline(always)]
            || {
                for rows in sample.clone() {
                    trace(
                        &values[rows],
                        bound,
                        |value| value,
                        |_, _, _| {
                            halves += 2;
                            halves <= 2 * allowed + 2
                        },
                    );
                    halves -= 1;
                }
            },
        );
        halves <= 2 * allowed
    };
    let (mut loose, mut ratio) = (flat, 4.0);
    while loose > flat * 1e-9 && fits(loose / ratio) {
        loose /= ratio;
    }
    for _ in 0..3 {
        ratio = f64::sqrt(ratio);
        if fits(loose / ratio) {
            loose /= ratio;
        }
    }
    loose
}
