//! The ladder for bounds that are fractions of each value.

use super::Rung;
use super::exact::Structure;
use crate::Bound;
use crate::encoder::check::Accuracy;
use crate::encoder::readings::Readings;
use crate::model::lattice::{Geometric, Lattice};
use crate::support::decimal::decade;
use crate::support::number::Number;

/// Finer fractions would need more precision than the lattice's logarithm has.
const LEAST_FRACTION: f64 = 1e-9;
/// Wider cells would gain little.
const MOST_FRACTION: f64 = 0.5;
/// The share of the bound that rounding a point to its significant digits may take.
const DIGITS_SHARE: f64 = 0.05;
/// Smaller floats are near the end of their type's range, lose digits there, and may need a patch.
const LEAST_ORDINARY: [f64; 2] = [1e-280, 1e-30];
const FIRST_ROWS: usize = 64;

/// A rung for the leading bounds. The others are left to the exact lattice.
pub(super) fn ladder<T: Number>(
    readings: Readings<T>,
    bounds: &[Bound],
    structure: &Structure,
) -> Option<Vec<Rung<T>>> {
    let has_cells = |fraction: &f64| *fraction >= LEAST_FRACTION.max(8.0 * T::EPSILON);
    let least_ordinary = LEAST_ORDINARY[usize::from(size_of::<T>() == 4)];
    let sizes = readings.values.iter().map(|value| value.to_f64().abs());
    let least_size = sizes.filter(|&size| size >= least_ordinary).reduce(f64::min)?;
    let last_place = structure.decimals.map(|decimals| -i32::from(decimals.places));
    let choose = |fraction: f64| {
        let rung = |exponent: i32| {
            let lattice = Lattice::Geometric(lattice::<T>(fraction, exponent));
            Rung { may_patch: true, ..Rung::lossy(lattice, Accuracy::Pointwise(fraction), readings.extent) }
        };
        // No value needs a finer place than this, and no point may have a finer one than the column.
        let needed = decade(0.5 * fraction.min(MOST_FRACTION) * least_size).max(if T::IS_FLOAT { -300 } else { 0 });
        let mut exponent = last_place.map_or(needed, |last_place| last_place.max(needed));
        // Values that this bound has rounded before show less of their column's places, so look for their lattice.
        let reproduces = |rung: &Rung<T>, values: &[T]| {
            let is_patched =
                |value: T, point: &T| value.to_f64().abs() < least_ordinary || readings.fills.contains(point);
            values.iter().zip(rung.rounded(values)).all(|(&value, point)| value == point || is_patched(value, &point))
        };
        let earlier = (if T::IS_FLOAT { needed - 1 } else { 0 }.max(needed - 1)..=exponent + 1).map(rung);
        let first_rows = &readings.values[..readings.values.len().min(FIRST_ROWS)];
        if let Some(same) =
            earlier.into_iter().find(|rung| reproduces(rung, first_rows) && reproduces(rung, readings.values))
        {
            return same;
        }
        // The places came from a sample, which may have missed the values that have more.
        while exponent > needed && !meets(&rung(exponent), readings.values, fraction, least_ordinary) {
            exponent -= 1;
        }
        rung(exponent)
    };
    let rungs: Vec<_> = bounds.iter().map(|bound| bound.get()).take_while(has_cells).map(choose).collect();
    (!rungs.is_empty()).then_some(rungs)
}

fn meets<T: Number>(rung: &Rung<T>, values: &[T], fraction: f64, least_ordinary: f64) -> bool {
    values.iter().zip(rung.rounded(values)).all(|(&value, point)| {
        let size = value.to_f64().abs();
        value.distance(point) <= fraction * size || size < least_ordinary
    })
}

/// The widest cells whose rounded points keep every multiple of `10^exponent` within `fraction` of itself.
fn lattice<T: Number>(fraction: f64, exponent: i32) -> Geometric {
    let fraction = fraction.min(MOST_FRACTION);
    // Rounding to n digits moves a point by at most 5·10⁻ⁿ of itself.
    let digits = (-decade(DIGITS_SHARE * fraction / 5.0 * (1.0 + 1e-9))).min(Geometric::MAX_DIGITS.into());
    let half_width = fraction * (1.0 - DIGITS_SHARE * (1.0 + fraction) - 1e-3) - T::EPSILON * (1.0 + fraction);
    // A cell may end 1 + 2·half_width times as far out as it starts. This is a little under that ratio's logarithm.
    let log_ratio = 2.0 * half_width / (1.0 + half_width);
    Geometric {
        exponent,
        digits: digits as u8,
        knee: (1.0 / half_width).ceil() as u64,
        density: (1.0 / (Geometric::LEAST_SLOPE * log_ratio)).ceil() as u64,
    }
}
