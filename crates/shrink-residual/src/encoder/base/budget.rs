//! The tightest base that fits in a share of the layers' size.

use super::lines::{Fit, first_cone};
use crate::support::extent::Extent;
use crate::support::sampling::windows;
use crate::support::simd;

const SHARE: f64 = 0.016;
/// About what a line takes, with its error and its mean. One of the longest length is cheaper, as that is no news.
const LINE_BITS: f64 = 30.0;
const LONGEST_LINE_BITS: f64 = 16.0;
/// Lines are cut at this length, or at a multiple where the layers are too small to pay for so many.
const LONGEST_ROWS: usize = 768;
/// The share of the layers' size that those cuts may take.
const CUT_SHARE: f64 = 0.02;
/// Shorter lines would make the base the slowest part of encoding, and no longer a summary.
const LEAST_MEAN_ROWS: usize = 128;

/// The bits of the layers, in coarse steps. Otherwise the search's noise could give smaller layers a larger base.
fn rounded_bits(layer_bytes: usize) -> f64 {
    let dropped_bits = (layer_bytes | 1).ilog2().saturating_sub(2);
    8.0 * (layer_bytes >> dropped_bits << dropped_bits) as f64
}

pub(super) fn longest_line(rows: usize, layer_bytes: usize) -> usize {
    let affordable = (CUT_SHARE * rounded_bits(layer_bytes) / LONGEST_LINE_BITS).max(1.0);
    ((rows as f64 / affordable) as usize).max(LONGEST_ROWS).next_multiple_of(LONGEST_ROWS / 4)
}

/// The lines, and the bound that they were fitted to.
pub(super) fn fit(values: &[f64], extent: Extent<f64>, longest: usize, layer_bytes: usize) -> (Fit, f64) {
    let most_lines = ((SHARE * rounded_bits(layer_bytes) / LINE_BITS) as usize).min(values.len() / LEAST_MEAN_ROWS);
    // Under this bound no cone closes, and every line has the longest length.
    let widest = (extent.half_range() * 1.3).clamp(1e-290, f64::MAX);
    let can_follow = most_lines > 2 * values.len().div_ceil(longest);
    let mut bound = if can_follow { estimate_bound(values, widest, longest, most_lines) } else { widest };
    loop {
        // The sample may have been calmer than the whole.
        let allowed = if bound < widest { most_lines + most_lines / 8 } else { usize::MAX };
        match Fit::new(values, extent, bound, longest, allowed) {
            Some(fit) => return (fit, bound),
            None => bound = (bound * 1.25).min(widest),
        }
    }
}

/// Searches a sample in which about 64 cones should close.
fn estimate_bound(values: &[f64], widest: f64, longest: usize, most_lines: usize) -> f64 {
    let sampled_rows = (values.len() * 64 / most_lines).clamp(values.len() / 20, values.len());
    let length = (2 * values.len() / most_lines).min(sampled_rows);
    let sample = windows(0..values.len(), sampled_rows / length, length);
    let allowed = 0.9 * (most_lines * sample.clone().count() * length) as f64 / values.len() as f64;
    let fits = |bound: f64| {
        simd::widest(
            #[inline(always)]
            || {
                let mut lines = 0.0;
                for rows in sample.clone() {
                    let mut rest = &values[rows];
                    while !rest.is_empty() && lines <= allowed {
                        let cone = first_cone(&rest[..rest.len().min(longest)], bound, |value| value);
                        rest = &rest[cone.rows..];
                        // The last cone of a window is cut short by the window.
                        lines += if rest.is_empty() { (cone.rows as f64 / longest as f64).max(0.5) } else { 1.0 };
                    }
                }
                lines <= allowed
            },
        )
    };
    let mut loose = widest;
    let mut ratio = 4.0;
    while loose > widest * 1e-9 && fits(loose / ratio) {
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
