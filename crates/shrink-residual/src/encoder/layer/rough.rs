//! When a first layer should go through a rough, even lattice before its own.
//!
//! An uneven lattice distorts the steps that prediction works on. And where values recur, remembering the last one in
//! each rough cell is cheaper than spelling them out again.

use std::cell::LazyCell;

use crate::coding::entropy::cost::log2;
use crate::encoder::integers::Places;
use crate::model::lattice::{Lattice, Linear, Mirrored, Points};
use crate::support::decimal::{decade, in_units};
use crate::support::extent::Extent;
use crate::support::number::Number;
use crate::support::sampling::{Variety, has_many_distinct, variety, windows};

/// Recalling is tried where its crude cost is under this share of the direct way's.
const MOST_UNEVEN_SHARE: f32 = 0.87;
/// On an even lattice the direct way finds the latest repeats itself, as returns.
const MOST_EVEN_SHARE: f32 = 0.75;
/// With fewer bits a value, the crude costs are too coarse to rule the direct way out.
const LEAST_CERTAIN_BITS: f32 = 12.0;
/// With fewer rows for each distinct value, ranks cannot pay for their dictionary.
const LEAST_ROWS_PER_RANK: usize = 5;

pub(super) struct Detour {
    pub(super) lattice: Lattice,
    pub(super) places: Places,
    /// Otherwise the direct way must be tried too.
    pub(super) is_certain: bool,
}

pub(super) fn detour<T: Number>(values: &[T], extent: Extent<T>, own: &Lattice) -> Option<Detour> {
    let is_even = match own {
        Lattice::Float { points: Points::Linear(_), .. } | Lattice::Mirrored(_) => true,
        Lattice::Float { .. } => false,
        Lattice::Whole(_) | Lattice::WholeMirrored(_) | Lattice::Geometric(_) => return None,
    };
    let sample: Vec<&[T]> = windows(0..values.len(), 8, 256).map(|rows| &values[rows]).collect();
    let rough =
        |width: f64| if is_even { merged(own, width) } else { Some(decimal(width.max(extent.magnitude() * 1e-14), 1)) };
    let step = low_difference(&sample, 1)?;

    // Ranks turn a converter's counts back into an even lattice.
    let counts = LazyCell::new(|| converter_step(&sample).map(|step| decimal(step, 3)));
    let direct_bits = LazyCell::new(|| {
        let even = counts.as_ref().unwrap_or(own);
        rough_bits(&sample, even, even)
    });
    let mut recalling = [2.0, 1.0, 0.5, 0.125].into_iter().filter_map(|scale| rough(scale * step)).peekable();
    if recalling.peek().is_some() && recall_rate(&sample) > 0.1 {
        let costed = recalling.map(|lattice| (lattice, rough_bits(&sample, &lattice, own)));
        let best = costed.min_by(|a, b| a.1.total_cmp(&b.1));
        let most_share = if is_even { MOST_EVEN_SHARE } else { MOST_UNEVEN_SHARE };
        if let Some((lattice, _)) = best.filter(|&(_, bits)| bits < most_share * *direct_bits) {
            let is_certain = *direct_bits > LEAST_CERTAIN_BITS && has_many_distinct(values, LEAST_ROWS_PER_RANK);
            return Some(Detour { lattice, places: Places::Predictable, is_certain });
        }
    }
    if is_even || counts.is_some() {
        return None;
    }
    let miss = (2..=4).filter_map(|order| low_difference(&sample, order)).fold(step, f64::min);
    let is_tame = extent.half_range() < 1e12 * step && *direct_bits > LEAST_CERTAIN_BITS;
    // Ranks undo the distortion too, and save the bits of the points that never occur.
    let is_certain = match variety(values) {
        Variety::Narrow => return None,
        Variety::Limited => is_tame && has_many_distinct(values, LEAST_ROWS_PER_RANK),
        Variety::Wide => is_tame,
    };
    Some(Detour { lattice: rough(0.7 * miss)?, places: Places::Noisy, is_certain })
}

/// The lattice whose cells are as many of the even lattice `own`'s as fit in `width`, if that is more than a few.
fn merged(own: &Lattice, width: f64) -> Option<Lattice> {
    let factor = |spacing: f64| Some((width / spacing).floor()).filter(|factor| (4.0..1e15).contains(factor));
    match *own {
        Lattice::Float { points: Points::Linear(linear), .. } => {
            let factor = factor(linear.spacing())?;
            // Edges have to lie between the points of `own`.
            let offset = linear.offset + if factor % 2.0 == 0.0 { linear.step / 2.0 } else { 0.0 };
            let step = linear.step * factor;
            step.is_finite().then(|| Lattice::linear(Linear { step, offset, ..linear }, false))
        }
        Lattice::Mirrored(cells) => {
            let factor = factor(cells.for_floats().spacing())? as i64;
            let step = cells.step.checked_mul(factor).filter(|&step| step < Mirrored::MAX_MEASURE / 2)?;
            let twice_edge = cells.twice_edge + (factor - 1) / 2 * 2 * cells.step;
            Some(Lattice::Mirrored(Mirrored { step, twice_edge, point: (twice_edge + step) / 2, ..cells }))
        }
        _ => None,
    }
}

/// The multiples of the largest decimal of so many `digits` that is at most `width`.
fn decimal(width: f64, digits: i32) -> Lattice {
    let width = width.clamp(1e-300, 1e306) * (1.0 + 1e-14);
    let exponent = decade(width) + 1 - digits;
    let unit = Linear::power_of_ten(exponent);
    Lattice::linear(Linear { step: unit.step * in_units(width, exponent).floor().max(1.0), ..unit }, false)
}

/// The lower quartile of the differences of this order that are not zero.
fn low_difference<T: Number>(sample: &[&[T]], order: usize) -> Option<f64> {
    let difference = |values: &[T]| {
        let mut rows = [0.0; 5];
        rows.iter_mut().zip(values).for_each(|(row, value)| *row = value.to_f64());
        (0..order).for_each(|_| (0..4).for_each(|row| rows[row] = rows[row + 1] - rows[row]));
        rows[0].abs()
    };
    let differences = sample.iter().flat_map(|window| window.chunks_exact(order + 1).take(48)).map(difference);
    let mut sizes: Vec<f64> = differences.filter(|size| size.is_normal()).collect();
    let quartile = sizes.len() / 4;
    (!sizes.is_empty()).then(|| *sizes.select_nth_unstable_by(quartile, f64::total_cmp).1)
}

/// The least distance between two values, if many lie about that far from the next.
fn converter_step<T: Number>(sample: &[&[T]]) -> Option<f64> {
    let mut sorted: Vec<f64> = sample.iter().flat_map(|window| window.iter().map(|value| value.to_f64())).collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let gaps = sorted.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 0.0);
    let least = gaps.clone().reduce(f64::min).filter(|gap| gap.is_normal())?;
    let alike = gaps.clone().filter(|&gap| gap < 1.3 * least).count();
    (alike >= 16 && 4 * alike >= gaps.count()).then_some(least)
}

/// Of the values that differ from the one before, the share that occurred shortly before.
fn recall_rate<T: Number>(sample: &[&[T]]) -> f32 {
    let changes = sample.iter().flat_map(|window| (64..window.len()).step_by(3).map(|row| &window[row - 64..=row]));
    let changes = changes.filter(|recent| recent[64] != recent[63]);
    changes.clone().filter(|recent| recent[..64].contains(&recent[64])).count() as f32 / changes.count().max(1) as f32
}

/// A crude count of the bits for each value, if it is first placed on `rough` and then, unless recalled, on `own`.
fn rough_bits<T: Number>(sample: &[&[T]], rough: &Lattice, own: &Lattice) -> f32 {
    let mut bits = 0.0;
    let mut rows = 0;
    for window in sample {
        let cells = &*rough.indices(window);
        let indices = &*own.indices(window);
        let ends = rough.first_indices(own, &[cells[0], cells[0].saturating_add(1)]).unwrap_or_default();
        let place_bits = if let [first, end] = ends[..]
            && rough != own
        {
            log2(end.abs_diff(first).max(1) as f32) + 1.0
        } else {
            0.0
        };
        let mut last_seen = [i64::MIN; 256];
        for row in 1..window.len() {
            let step = cells[row].abs_diff(cells[row - 1]);
            bits += if step == 0 { 0.5 } else { (step.ilog2() + 3) as f32 };
            let is_recalled =
                std::mem::replace(&mut last_seen[cells[row] as usize % 256], indices[row]) == indices[row];
            bits += if is_recalled { place_bits.min(0.4) } else { place_bits };
        }
        rows += window.len();
    }
    bits / rows as f32
}
