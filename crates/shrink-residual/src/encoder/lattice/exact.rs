//! Finding the sparsest lattice that the values lie on. The few that lie off it become patches.

use crate::coding::entropy::cost::log2;
use crate::model::lattice::digits::{MAX_DIGITS, MAX_PLACES};
use crate::model::lattice::{Digits, Lattice, Linear, Points, Whole};
use crate::support::decimal::{decade, power_of_ten};
use crate::support::extent::Extent;
use crate::support::number::{Number, common_step, nearest_integer};

/// Arithmetic leaves decimals this many units in the last place off their grid.
pub(super) const NOISE_ULPS: u64 = 4;
/// What a patch costs beyond its correction.
const PATCH_BITS: f32 = 8.0;
/// The same for a value that only noise has moved, which a shift may mend.
const SHIFT_BITS: f32 = 3.0;
/// What an even lattice is worth, since only such a one can be predicted on directly.
const EVEN_BONUS_BITS: f32 = 0.5;
/// Rounding that cannot save this much on each value is not worth a try.
const LEAST_SAVED_BITS: f32 = 0.05;
const MAX_INTEGER_STEP: u64 = 1 << 52;

/// What is known of the values that a series can take.
pub(super) struct Structure {
    /// For the exact layer.
    pub(super) lattice: Lattice,
    /// Whether every value of the sample is a point of `lattice`.
    is_clean: bool,
    /// For uneven points, the distance from each sampled value's point to the next.
    spacings: Vec<f64>,
    pub(super) decimals: Option<Decimals>,
}

/// The decimal grid that the whole sample lies on, to within noise.
#[derive(Clone, Copy)]
pub(super) struct Decimals {
    pub(super) places: u8,
    /// Like `phase`, in units of the last place.
    pub(super) step: i64,
    pub(super) phase: i64,
    /// Whether the decimals were rounded to f32.
    pub(super) is_single: bool,
}

impl Structure {
    /// The distance between the points of the exact lattice, if it is even and the sample lies on it.
    pub(super) fn clean_spacing(&self) -> Option<f64> {
        match self.lattice {
            Lattice::Whole(whole) => Some(whole.step as f64),
            Lattice::Float { points: Points::Linear(linear), .. } if self.is_clean => Some(linear.spacing()),
            _ => None,
        }
    }

    /// Whether the values' own points are uneven, and nearly all so far apart that cells of this `width` would hold only one.
    pub(super) fn is_nearly_as_sparse(&self, width: f64) -> bool {
        let saved_bits: f32 = self.spacings.iter().map(|spacing| log2((width / spacing).clamp(1.0, 1e30) as f32)).sum();
        self.is_clean && saved_bits < LEAST_SAVED_BITS * self.spacings.len() as f32
    }

    /// Whether the exact lattice's points may lie further apart than `spacing`, for values up to `magnitude`.
    pub(super) fn is_sparser(&self, spacing: f64, magnitude: f64) -> bool {
        if let Lattice::Float { points: Points::Linear(linear), .. } = self.lattice {
            return linear.spacing() > 1.01 * spacing;
        }
        let top = self.lattice.index_of(magnitude);
        let [below, at] = [top.saturating_sub(1), top].map(|index| self.lattice.value_of::<f64>(index));
        4.0 * (at - below) > spacing
    }
}

pub(super) fn of_integers<T: Number>(values: &[T]) -> Structure {
    let anchor = values.first().map_or(0, |first| first.ordinal());
    let step = common_step(values.iter().map(|value| value.ordinal()), anchor);
    let step = if (1..MAX_INTEGER_STEP).contains(&step) { step as i64 } else { 1 };
    let lattice = Lattice::Whole(Whole { step, phase: anchor.rem_euclid(step), centre: 0 });
    let phase = (anchor.rem_euclid(step) - T::default().ordinal().rem_euclid(step)).rem_euclid(step);
    let decimals = Some(Decimals { places: 0, step, phase, is_single: false });
    Structure { lattice, is_clean: true, spacings: Vec::new(), decimals }
}

/// `values` is finite and not empty.
pub(super) fn of_floats<T: Number>(values: &[T], extent: Extent<T>) -> Structure {
    let sample = sample_changes(values);
    let fits_f32 = sample.iter().all(|&value| f64::from(value as f32) == value);
    let mut lattice = Lattice::Float { points: Points::All, single: fits_f32 };
    let mut best = Fit::of(&lattice, &sample);
    // Whole numbers that are too long to spell still have no places.
    let are_whole = sample.iter().all(|value| value.fract() == 0.0);
    let whole = are_whole.then_some(Decimals { places: 0, step: 1, phase: 0, is_single: size_of::<T>() == 4 });
    let mut decimals = None::<Decimals>;
    let precisions: &[bool] = match (size_of::<T>(), fits_f32) {
        (4, _) => &[true],
        (_, true) => &[false, true],
        (_, false) => &[false],
    };
    for &single in precisions {
        let mut candidates = decimal_candidates(&sample, single, extent.magnitude());
        let decimal_count = candidates.len();
        // Any float has a long enough spelling, so only short decimals rule out a converter.
        if !candidates.iter().any(|points| is_short(points, extent.magnitude())) {
            let anchors = [0.0, sample[0]].into_iter();
            candidates.extend(anchors.flat_map(|anchor| scaled_candidates(&sample, anchor)).map(Points::Linear));
        }
        for (at, points) in candidates.into_iter().enumerate() {
            let candidate = Lattice::Float { points, single };
            let mut fit = Fit::of(&candidate, &sample);
            if let Points::Linear(linear) = points {
                fit.bits -= EVEN_BONUS_BITS;
                let places = decade(linear.divisor) as u8;
                if at < decimal_count
                    && fit.worst_ulps <= NOISE_ULPS
                    && decimals.is_none_or(|other| places < other.places)
                {
                    decimals = Some(Decimals {
                        places,
                        step: linear.step as i64,
                        phase: linear.offset as i64,
                        is_single: single,
                    });
                }
            }
            if fit.bits < best.bits {
                (lattice, best) = (candidate, fit);
            }
        }
    }
    let is_uneven = matches!(lattice, Lattice::Float { points: Points::Digits(_), .. });
    let spacings = if is_uneven { best.spacings } else { Vec::new() };
    Structure { lattice, is_clean: best.worst_ulps == 0, spacings, decimals: decimals.or(whole) }
}

/// Values spread over the run. Each differs from the one before it, so that flat stretches do not hide the others.
fn sample_changes<T: Number>(values: &[T]) -> Vec<f64> {
    let stride = (values.len() / 256).max(1) | 1;
    let change = |stretch: &[T]| stretch.iter().find(|&&value| value != stretch[0]).unwrap_or(&stretch[0]).to_f64();
    let mut sample: Vec<f64> = values.chunks(stride).map(change).collect();
    sample.dedup();
    sample
}

/// How well a lattice suits a sample.
struct Fit {
    /// For each value, up to a constant.
    bits: f32,
    /// The farthest that a value lies from its point, in units of the last place of an f64.
    worst_ulps: u64,
    /// From the point of each value other than zero to the next.
    spacings: Vec<f64>,
}

impl Fit {
    fn of(lattice: &Lattice, sample: &[f64]) -> Self {
        let indices = lattice.indices(sample);
        let outward: Vec<i64> = indices.iter().map(|index| index.saturating_add(1)).collect();
        let mut points = vec![0.0f64; sample.len()];
        let mut next = points.clone();
        lattice.values(&indices, &mut points);
        lattice.values(&outward, &mut next);
        let mut fit = Self { bits: 0.0, worst_ulps: 0, spacings: Vec::with_capacity(sample.len()) };
        // Zero lies on every lattice, and its neighbours say nothing of the others.
        for ((value, point), next) in sample.iter().zip(points).zip(next).filter(|((value, _), _)| **value != 0.0) {
            let miss = value.ordinal().abs_diff(point.ordinal());
            // A float's bits are nearly its logarithm.
            let spacing = (next - point).abs().max(5e-324);
            fit.bits -= (spacing.to_bits() as f64 / (1u64 << 52) as f64 - 1023.0) as f32;
            fit.spacings.push(spacing);
            if miss > 0 {
                fit.bits += log2(miss as f32) + if miss <= NOISE_ULPS { SHIFT_BITS } else { PATCH_BITS };
            }
            fit.worst_ulps = fit.worst_ulps.max(miss);
        }
        Self { bits: fit.bits / sample.len() as f32, ..fit }
    }
}

/// The fewest places that spell `value` to within noise, and its digits as a whole number.
fn spell(value: f64, single: bool) -> Option<(u8, i64)> {
    let scaled = (0..=MAX_PLACES).map(|places| (places, value * power_of_ten(i32::from(places))));
    let mut numbers =
        scaled.take_while(|(_, scaled)| scaled.abs() < 1e15).map(|(places, scaled)| (places, nearest_integer(scaled)));
    numbers.find(|&(places, number)| {
        let decimal = number as f64 / power_of_ten(i32::from(places));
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
    let fitting = places.into_iter().filter(|&places| magnitude * power_of_ten(i32::from(places)) < Linear::MAX_INDEX);
    let grids = fitting.map(|places| {
        let divisor = power_of_ten(i32::from(places));
        let shifted = spelled
            .iter()
            .filter(|spelling| spelling.0 <= places)
            .map(|&(own, number)| (number as f64 * power_of_ten(i32::from(places - own))) as i64);
        let first = shifted.clone().next().unwrap_or(0);
        // A handful of values share a factor by chance.
        let step = if sample.len() < 64 { 1 } else { common_step(shifted, first).max(1) as i64 };
        Points::Linear(Linear { step: step as f64, offset: first.rem_euclid(step) as f64, divisor })
    });
    let significant =
        digits.into_iter().filter(|&digits| digits <= MAX_DIGITS && magnitude < power_of_ten(i32::from(digits)));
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
