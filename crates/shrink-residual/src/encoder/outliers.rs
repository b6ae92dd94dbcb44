//! Far outliers, which would swamp the base and the predictors if they stayed among the other values.
//!
//! They are stored exactly and apart, which changes only the size. Whether one stands for no reading is the caller's to say.

use crate::support::extent::Extent;
use crate::support::number::{Number, greater, lesser};
use crate::support::sampling::windows;
use crate::support::simd;

/// An extreme that recurs is an outlier if it lies this many ranges away from all the other values.
const RECURRING_GAP: f64 = 2.0;
/// Even a single value is kept out from this far away.
const LONE_GAP: f64 = 1e6;

/// The extent of the finite `values` without their outliers, if they have any. Gaps under `least_gap` do not count.
pub(crate) fn ordinary_extent<T: Number>(values: &[T], whole: Extent<T>, least_gap: f64) -> Option<Extent<T>> {
    let gaps = |inner: Extent<T>| [inner.least.distance(whole.least), inner.greatest.distance(whole.greatest)];
    let sampled =
        inner_extent(&windows(0..values.len(), 512, 1).map(|rows| values[rows.start]).collect::<Vec<_>>(), whole)?;
    let is_far = |gap: f64, ranges: f64, inner: Extent<T>| gap > least_gap && gap > ranges * 2.0 * inner.half_range();
    if sampled.half_range() == 0.0 || !gaps(sampled).into_iter().any(|gap| is_far(gap, RECURRING_GAP, sampled)) {
        return None;
    }
    let inner = inner_extent(values, whole)?;
    let is_outlier = |extreme: T, gap: f64| {
        let recurs = || values.iter().filter(|&&value| value == extreme).nth(1).is_some();
        is_far(gap, LONE_GAP, inner) || is_far(gap, RECURRING_GAP, inner) && recurs()
    };
    let [below, above] = gaps(inner);
    let low = is_outlier(whole.least, below);
    let high = is_outlier(whole.greatest, above);
    let least = if low { inner } else { whole }.least;
    let greatest = if high { inner } else { whole }.greatest;
    (low || high).then_some(Extent { least, greatest, is_finite: true })
}

/// The extent of the `values` that are neither extreme of `whole`, if there are any.
fn inner_extent<T: Number>(values: &[T], whole: Extent<T>) -> Option<Extent<T>> {
    const LANES: usize = 8;
    let (groups, rest) = values.as_chunks::<LANES>();
    let mut last = [whole.least; LANES];
    last[..rest.len()].copy_from_slice(rest);
    let (lows, highs) = simd::widest(
        #[inline(always)]
        move || {
            let mut lows = [whole.greatest; LANES];
            let mut highs = [whole.least; LANES];
            for groups in [groups, &[last]] {
                for group in groups {
                    for (lane, &value) in group.iter().enumerate() {
                        lows[lane] = lesser(lows[lane], if value > whole.least { value } else { whole.greatest });
                        highs[lane] = greater(highs[lane], if value < whole.greatest { value } else { whole.least });
                    }
                }
            }
            (lows, highs)
        },
    );
    let least = lows.into_iter().fold(whole.greatest, lesser);
    let greatest = highs.into_iter().fold(whole.least, greater);
    (least <= greatest).then_some(Extent { least, greatest, is_finite: true })
}
