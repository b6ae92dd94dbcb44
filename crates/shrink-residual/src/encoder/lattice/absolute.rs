//! Ladders for absolute bounds, in which a coarser cell is a whole number of finer ones.

use super::cells::{Cells, Layout};
use super::exact::Structure;
use super::grid::{self, Grid};
use super::placement::{MENDED_BIAS, Placement, Sample};
use super::{Rung, held, rounded};
use crate::Bound;
use crate::encoder::check::Accuracy;
use crate::encoder::readings::Readings;
use crate::model::lattice::Linear;
use crate::support::number::Number;

/// Each has a rung for the leading bounds, and leaves the others to the exact lattice.
pub(super) fn ladders<T: Number>(
    readings: Readings<T>,
    bounds: &[Bound],
    structure: &Structure,
) -> impl Iterator<Item = Vec<Rung<T>>> {
    let is_lone = bounds.len() == 1;
    let gains = |bound: &f64| {
        let is_as_sparse = structure.clean_spacing().is_some_and(|spacing| spacing >= rounded::LEAST_STEP * bound)
            || structure.is_nearly_as_sparse(2.0 * bound);
        !(is_too_fine(readings, *bound) || is_as_sparse || is_lone && rounded::is_rounded(readings.values, *bound))
    };
    let lossy: Vec<f64> = bounds.iter().map(|bound| bound.get()).take_while(gains).collect();
    let finest = lossy.last().copied();
    let sample = finest.map(|_| Sample::of(readings));
    let grids = finest.map_or_else(Vec::new, |_| grid::candidates(readings, structure, &lossy));
    let on_grids =
        grids.into_iter().filter_map(move |grid| nest(readings, sample.as_ref()?, &grid, &lossy, None, is_lone));
    // Rounding to f32 can at worst double an error, so cells of half the width always keep the bound.
    let narrow = finest.filter(|_| is_lone).into_iter().filter_map(move |bound| {
        let rung = held::rung(readings, bound, structure.decimals)?;
        rounded::is_rounded(&rung.rounded(readings.values), bound).then(|| vec![rung])
    });
    on_grids.chain(narrow)
}

/// Whether cells of this bound would be finer than the type, or too many to count.
pub(super) fn is_too_fine<T: Number>(readings: Readings<T>, bound: f64) -> bool {
    let magnitude = readings.extent.magnitude();
    if !T::IS_FLOAT {
        return bound < 1.0;
    }
    bound < 1e-295 || bound * Linear::MAX_INDEX < 2.0 * magnitude || 128.0 * bound < magnitude * T::EPSILON
}

/// A rung for each of `bounds`, built from the finest up, on `finer` cells if there are any.
///
/// A lone bound's values must be known for rounded when they are encoded again, which rules out some cells.
pub(super) fn nest<T: Number>(
    readings: Readings<T>,
    sample: &Sample<T>,
    grid: &Grid,
    bounds: &[f64],
    mut finer: Option<Cells>,
    is_lone: bool,
) -> Option<Vec<Rung<T>>> {
    let mut rungs = Vec::new();
    for &bound in bounds.iter().rev() {
        let placed = |choices: Vec<Cells>| {
            let rung = |cells: Cells| Rung::lossy(cells.lattice::<T>(grid), Accuracy::Absolute(bound), readings.extent);
            let is_usable = |(cells, rung): &(Cells, Rung<T>)| {
                let is_point = |&fill: &T| rung.value_of(rung.lattice.index_of(fill)) == fill;
                let is_recognisable = || {
                    rounded::is_wide_enough::<T>(grid.size_of(cells.step) - grid.noise, bound)
                        && rounded::has_ends_apart(rung, readings.extent, bound)
                };
                !readings.fills.iter().any(is_point) && (!is_lone || is_recognisable())
            };
            sample.best(choices.into_iter().map(|cells| (cells, rung(cells))).filter(is_usable), bound)
        };
        let layout = Layout::new(grid, bound, finer, readings.distance_from_zero());
        let mut best = placed(layout.widest(&sample.anchors))?;
        if best.bias > MENDED_BIAS {
            best = placed(layout.narrower(best.cells.step, &sample.anchors))
                .filter(|other| other.bias < best.bias)
                .unwrap_or(best);
        }
        let Placement { cells, rung, .. } = best;
        rungs.insert(0, rung);
        finer = Some(cells);
    }
    Some(rungs)
}
