//! The ladder of [`Options::stable`](crate::Options::stable), whose finest lattice depends on its bound alone.
//!
//! A point then stays where it is among any other values. A limit would not, so where it can, it lies on an edge between
//! two cells, and values on edges are always kept exact.

use super::Rung;
use super::absolute::{is_too_fine, nest};
use super::cells::Cells;
use super::grid::{self, Grid};
use super::placement::Sample;
use crate::Bound;
use crate::encoder::check::{Accuracy, Pinned};
use crate::encoder::readings::Readings;
use crate::model::lattice::{Lattice, Mirrored};
use crate::model::limits::Limits;
use crate::support::decimal::{decade, in_units};
use crate::support::number::Number;

/// Edges are pinned only where they are this many floats apart, or too many readings would lie on them by chance.
const LEAST_PINNED_ULPS: f64 = 64.0;

/// A rung for the leading bounds. The others are left to the exact lattice.
pub(super) fn ladder<T: Number>(readings: Readings<T>, bounds: &[Bound]) -> Option<Vec<Rung<T>>> {
    let magnitude = readings.extent.magnitude();
    let has_cells = |bound: &f64| !is_too_fine(readings, *bound) && *bound >= 4.0 * magnitude * T::EPSILON;
    let lossy: Vec<f64> = bounds.iter().map(|bound| bound.get()).take_while(has_cells).collect();
    let (&bound, coarser) = lossy.split_last()?;
    let (grid, step) = if T::IS_FLOAT {
        // Three digits, and just under twice the bound, so that a value on an edge keeps it.
        let width = 2.0 * bound.min(1e300) * 0.9999 * (1.0 + 1e-14);
        let exponent = decade(width) - 2;
        (Grid::free(exponent - 1, grid::noise(magnitude, size_of::<T>() == 4)), 10 * in_units(width, exponent) as i64)
    } else {
        (Grid::of_integers(), 2 * Grid::of_integers().reach(bound) + 1)
    };
    let cells = Cells::multiples(step, &grid);
    let mut finest = Rung::lossy(cells.lattice::<T>(&grid), Accuracy::Absolute(bound), readings.extent);
    if T::IS_FLOAT {
        let lattice = Lattice::Mirrored(Mirrored::multiples(step / 2, grid.exponent));
        let pinned = Pinned { lattice, largest: grid.size_of(step / 2) / (LEAST_PINNED_ULPS * T::EPSILON) };
        finest = Rung { limits: pinned_limits(finest.limits, pinned, readings), pinned: Some(pinned), ..finest };
    }
    let nested =
        (!coarser.is_empty()).then(|| nest(readings, &Sample::of(readings), &grid, coarser, Some(cells), false));
    let mut rungs = nested.flatten().unwrap_or_else(|| vec![finest; coarser.len()]);
    rungs.push(finest);
    Some(rungs.into_iter().map(|rung| Rung { may_patch: true, ..rung }).collect())
}

/// Moves each limit inward to a pinned value, if the readings reach that far.
fn pinned_limits<T: Number>(limits: Limits<T>, pinned: Pinned, readings: Readings<T>) -> Limits<T> {
    let range = readings.extent.least..=readings.extent.greatest;
    let inward = |limit: T, way: i64| {
        let nearest = pinned.lattice.index_of(limit);
        let near = [nearest, nearest + way].map(|index| pinned.lattice.value_of(index));
        near.into_iter().find(|value| range.contains(value)).filter(|&value| pinned.holds(value)).unwrap_or(limit)
    };
    Limits { low: limits.low.map(|low| inward(low, 1)), high: limits.high.map(|high| inward(high, -1)) }
}
