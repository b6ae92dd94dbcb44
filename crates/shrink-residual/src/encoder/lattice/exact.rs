//! Finding the sparsest lattice that floats lie on. The few that lie off it become patches.

use crate::coding::entropy::cost::log2;
use crate::model::lattice::digits::{MAX_DIGITS, MAX_PLACES, POWERS};
use crate::model::lattice::{Digits, Lattice, Linear, Points};
use crate::support::extent::Extent;
use crate::support::number::{Number, common_step, nearest_integer};

/// Arithmetic leaves decimals this many units in the last place off their grid.
pub(super) const NOISE_ULPS: u64 = 4;
/// What a patch costs beyond its correction.
const PATCH_BITS: f32 = 8.0;

pub(crate) struct Structure {
    /// For the exact layer.
    pub(crate) lattice: Lattice,
    /// An even grid that the whole sample lies on, to within noise.
    pub(super) grid: Option<Linear>,
    /// Whether the grid's points are rounded to f32.
    pub(super) is_single: bool,
    pub(super) sample: Vec<f64>,
}

/// `values` is finite and not empty.
pub(crate) fn detect<T: Number>(values: &[T], extent: Extent<T>) -> Structure {
    let sample = sample_changes(values);
    let fits_f32 = sample.iter().all(|&value| f64::from(value as f32) == value);
    let all = Lattice::Float { points: Points::All, single: fits_f32 };
    let (mut lattice, mut least_bits, mut grid) = (all, bits(&all, &sample).0, None);
    let precisions: &[bool] = if size_of::<T>() == 4 {
        &[true]
    } else if fits_f32 {
        &[false, true]
    } else {
        &[false]
    };
    for &single in precisions {
        let mut candidates = decimal_candidates(&sample, single, extent.magnitude());
        // Any float has a long enough spelling, so only short decimals rule out a converter.
        if !candidates.iter().any(|points| is_short(points, extent.magnitude())) {
            candidates.extend(
                [0.0, sample[0]].into_iter().flat_map(|anchor| scaled_candidates(&sample, anchor)).map(Points::Linear),
            );
        }
        for points in candidates {
            let candidate = Lattice::Float { points, single };
            let (bits, all_near) = bits(&candidate, &sample);
            // Only an even lattice can be predicted on directly.
            let bits = bits + if matches!(points, Points::Linear(_)) { -0.5 } else { 0.0 };
            if bits < least_bits {
                (lattice, least_bits) = (candidate, bits);
            }
            if let (Points::Linear(linear), true) = (points, all_near)
                && grid.is_none_or(|(other, _): (Linear, bool)| linear.spacing() > other.spacing())
            {
                grid = Some((linear, single));
            }
        }
    }
    let is_single = size_of::<T>() == 4 || grid.is_some_and(|(_, single)| single);
    Structure { lattice, grid: grid.map(|(grid, _)| grid), is_single, sample }
}

/// Values spread over the run. Each differs from the one before it, so that flat stretches do not hide the others.
fn sample_changes<T: Number>(values: &[T]) -> Vec<f64> {
    let stride = (values.len() / 256).max(1) | 1;
    let change = |stretch: &[T]| stretch.iter().find(|&&value| value != stretch[0]).unwrap_or(&stretch[0]).to_f64();
    let mut sample: Vec<f64> = values.chunks(stride).map(change).collect();
    sample.dedup();
    sample
}

/// Bits for each value, up to a constant, and whether all lie on the lattice to within noise.
fn bits(lattice: &Lattice, sample: &[f64]) -> (f32, bool) {
    let indices = lattice.indices(sample);
    let outward: Vec<i64> = indices.iter().map(|index| index.saturating_add(1)).collect();
    let (mut points, mut next) = (vec![0.0f64; sample.len()], vec![0.0f64; sample.len()]);
    lattice.values(&indices, &mut points);
    lattice.values(&outward, &mut next);
    let (mut total, mut all_near) = (0.0, true);
    // Zero lies on every lattice, and its neighbours say nothing of the others.
    for ((value, point), next) in sample.iter().zip(points).zip(next).filter(|((value, _), _)| **value != 0.0) {
        let (miss, spacing) = (value.ordinal().abs_diff(point.ordinal()), (next - point).abs().max(5e-324));
        total -= (spacing.to_bits() as f64 / (1u64 << 52) as f64 - 1023.0) as f32;
        total += if miss == 0 { 0.0 } else { log2(miss as f32) + if miss <= NOISE_ULPS { 3.0 } else { PATCH_BITS } };
        all_near &= miss <= NOISE_ULPS;
    }
    (total / sample.len() as f32, all_near)
}

/// The fewest places that spell `value` to within noise, and its digits as a whole number.
fn spell(value: f64, single: bool) -> Option<(u8, i64)> {
    let scaled = (0..=MAX_PLACES).map(|places| (places, value * POWERS[usize::from(places)]));
    let mut numbers =
        scaled.take_while(|(_, scaled)| scaled.abs() < 1e15).map(|(places, scaled)| (places, nearest_integer(scaled)));
    numbers.find(|&(places, number)| {
        let decimal = number as f64 / POWERS[usize::from(places)];
        let noise = if number.abs() < 10i64.pow(13) { NOISE_ULPS } else { 0 };
        if single { decimal as f32 == value as f32 } else { decimal.ordinal().abs_diff(value.ordinal()) <= noise }
    })
}

fn decimal_candidates(sample: &[f64], single: bool, magnitude: f64) -> Vec<Points> {
    let spelled: Vec<(u8, i64)> = sample.iter().filter_map(|&value| spell(value, single)).collect();
    if 2 * spelled.len() < sample.len() {
        return Vec::new();
    }
    // The most that any value needs, and what is enough for all but a few.
    let upper_quantiles = |mut counts: Vec<u8>| {
        counts.sort_unstable();
        let mut quantiles = [100, 97, 80].map(|percent| counts[(counts.len() - 1) * percent / 100]).to_vec();
        quantiles.dedup();
        quantiles
    };
    let places = upper_quantiles(spelled.iter().map(|&(places, _)| places).collect());
    let digits = upper_quantiles(spelled.iter().map(|&(_, number)| (number.abs() | 1).ilog10() as u8 + 1).collect());
    // Where few values reach the last place, smaller ones that the sample missed will go further.
    let is_cut_off = 20 * spelled.iter().filter(|spelling| spelling.0 == places[0]).count() > spelled.len();
    let most_places = if is_cut_off { places[0] } else { (places[0] + 3).min(MAX_PLACES) };
    let fitting = places.into_iter().filter(|&places| magnitude * POWERS[usize::from(places)] < Linear::MAX_INDEX);
    let grids = fitting.map(|places| {
        let divisor = POWERS[usize::from(places)];
        let shifted = spelled
            .iter()
            .filter(|spelling| spelling.0 <= places)
            .map(|&(own, number)| (number as f64 * POWERS[usize::from(places - own)]) as i64);
        let first = shifted.clone().next().unwrap_or(0);
        // A handful of values share a factor by chance.
        let step = if sample.len() < 64 { 1 } else { common_step(shifted, first).max(1) as i64 };
        Points::Linear(Linear { step: step as f64, offset: first.rem_euclid(step) as f64, divisor })
    });
    let significant =
        digits.into_iter().filter(|&digits| digits <= MAX_DIGITS && magnitude < POWERS[usize::from(digits)]);
    grids.chain(significant.map(|digits| Points::Digits(Digits::new(digits, most_places)))).collect()
}

fn is_short(decimals: &Points, magnitude: f64) -> bool {
    !matches!(decimals, Points::Linear(grid) if grid.spacing() < 1e-11 * magnitude)
}

/// `anchor` plus counts times a factor that is no short decimal, as from a converter. Euclid's algorithm finds the
/// factor.
fn scaled_candidates(sample: &[f64], anchor: f64) -> impl Iterator<Item = Linear> + use<> {
    let mut sizes: Vec<f64> = sample.iter().map(|value| (value - anchor).abs()).filter(|&size| size > 0.0).collect();
    sizes.sort_unstable_by(f64::total_cmp);
    let largest = sizes.last().copied().unwrap_or(0.0);
    let least_step = largest * 1e-7;
    let gaps = sizes.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > least_step);
    let mut step = gaps.min_by(f64::total_cmp).unwrap_or(0.0);
    for &size in &sizes {
        let mut other = size;
        while step > least_step {
            let rest = (other - (other / step).round() * step).abs();
            if rest < step * 1e-4 || rest.is_nan() {
                break;
            }
            (other, step) = (step, rest);
        }
        if step > least_step {
            step = size / (size / step).round();
        }
    }
    let through_anchor = move |linear: Linear| {
        let scaled = anchor * linear.divisor;
        Linear { offset: scaled - (scaled / linear.step).round() * linear.step, ..linear }
    };
    let times = [step.next_down(), step, step.next_up()].map(|step| Linear { step, offset: 0.0, divisor: 1.0 });
    let over = Linear { step: 1.0, offset: 0.0, divisor: (1.0 / step).round().max(1.0) };
    let is_usable = step > least_step.max(anchor.abs() * 1e-13) && (1e-290..1e290).contains(&step);
    times.into_iter().chain([over]).filter(move |_| is_usable).map(through_anchor)
}
