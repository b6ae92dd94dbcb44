//! Choosing a lattice for each bound, such that a coarser cell is a whole number of finer ones.

use super::exact::{self, NOISE_ULPS, Structure};
use crate::Bound;
use crate::model::lattice::{Lattice, Linear, Points, Whole};
use crate::support::extent::Extent;
use crate::support::number::{Number, common_step};
use crate::support::sampling::neighbours;

pub(crate) struct Ladder {
    /// One for each bound. Only the last can be without cells.
    pub(crate) lattices: Vec<Lattice>,
    /// The exact lattice, where it is so sparse in places that it may beat the finest lossy one.
    pub(crate) rival: Option<Lattice>,
    /// Whether the last bound is too fine for a lattice of its own, and so has the exact one.
    pub(crate) ends_exact: bool,
}

/// `values` is finite and not empty, and `bounds` runs from coarse to fine. With `stable`, the finest lattice is either
/// exact or depends on its bound alone.
pub(crate) fn choose<T: Number>(values: &[T], extent: Extent<T>, bounds: &[Bound], stable: bool) -> Ladder {
    if T::IS_FLOAT { for_floats(values, extent, bounds, stable) } else { for_integers(values, bounds, stable) }
}

fn for_integers<T: Number>(values: &[T], bounds: &[Bound], stable: bool) -> Ladder {
    // The stream coder finds the grid of a lone exact layer by itself.
    let anchor = if stable { 0 } else { values[0].ordinal() };
    let grid = if stable || bounds == [Bound::EXACT] {
        1
    } else {
        common_step(values.iter().map(|value| value.ordinal()), anchor)
    };
    let grid = if (1..Whole::MAX_STEP as u64).contains(&grid) { grid as i64 } else { 1 };
    let mut finer = Whole { step: grid, phase: anchor.rem_euclid(grid), centre: 0 };
    let mut lattices = Vec::new();
    for bound in bounds.iter().rev() {
        // Under 2⁵³, a distance and a bound compare exactly.
        let reach = 2 * (bound.get() as i64).min(1 << 52);
        let factor = ((reach + grid) / finer.step).max(1);
        let step = finer.step * factor;
        let phase = (finer.phase - (factor - 1) / 2 * finer.step).rem_euclid(step);
        finer = Whole { step, phase, centre: (step - grid) / 2 };
        lattices.insert(0, Lattice::Whole(finer));
    }
    Ladder { lattices, rival: None, ends_exact: false }
}

/// A lattice, and how much narrower than a cell the values in it are spread.
#[derive(Clone, Copy)]
struct Rung {
    linear: Linear,
    slack: f64,
}

fn for_floats<T: Number>(values: &[T], extent: Extent<T>, bounds: &[Bound], stable: bool) -> Ladder {
    let structure = exact::detect(values, extent);
    let (single, magnitude) = (size_of::<T>() == 4, extent.magnitude());
    let ulp = magnitude * if single { f32::EPSILON.into() } else { f64::EPSILON };
    let (mut lattices, mut finer, mut rival) = (Vec::new(), None::<Rung>, None);
    let mut ends_exact = false;
    for &bound in bounds.iter().rev() {
        // Wider cells gain nothing, and could overflow.
        let width = 2.0 * if stable { bound.get() } else { bound.get().min(4.0 * magnitude + 1e-290) }.min(1e300);
        let is_too_fine = width < 1e-295 || width * Linear::MAX_INDEX < 4.0 * magnitude || width < ulp / 64.0;
        if is_too_fine || stable && finer.is_none() && width < 8.0 * ulp {
            ends_exact |= lattices.is_empty();
            lattices.insert(0, structure.lattice);
            continue;
        }
        // Rounding a point to the type moves it by half a unit at most, and never more than doubles its error.
        let room = if single { (width - ulp).max(width / 2.0) } else { width };
        let rung = match finer {
            Some(finer) => {
                merge(finer, if finer.slack > 0.0 { room - noise(&structure, magnitude) } else { room * (1.0 + 1e-12) })
            }
            None if stable => Rung { linear: Linear::decimal(width * 0.9999, 3), slack: 0.0 },
            None => steadiest(values, finest(&structure, bound, room, magnitude)),
        };
        let on_grid = rung.slack > 0.0 && structure.grid.is_some_and(|grid| grid.step == rung.linear.step);
        let lattice = Lattice::linear(rung.linear, single || on_grid && structure.is_single);
        if lattices.is_empty() && !stable && is_sparser(&structure.lattice, rung.linear, magnitude) {
            rival = Some(structure.lattice);
        }
        lattices.insert(0, lattice);
        finer = Some(rung);
    }
    Ladder { lattices, rival, ends_exact }
}

/// Twice the distance by which a value on the grid, or a point, can be off.
fn noise(structure: &Structure, magnitude: f64) -> f64 {
    magnitude * if structure.is_single { f32::EPSILON.into() } else { 4.0 * NOISE_ULPS as f64 * f64::EPSILON }
}

/// As many of `finer`'s cells in one as keeps its values within `room` of each other.
fn merge(finer: Rung, room: f64) -> Rung {
    let factor = ((room + finer.slack) / finer.linear.spacing()).floor().clamp(1.0, 1e15);
    let linear = finer.linear.merged(factor);
    if linear.step.is_finite() { Rung { linear, ..finer } } else { finer }
}

fn finest(structure: &Structure, bound: Bound, room: f64, magnitude: f64) -> Rung {
    let holds = |linear: Linear| {
        structure.sample.iter().all(|&value| value.is_met_by(linear.value(linear.index(value)), bound))
    };
    // Values on an edge can miss the bound by a rounding, so a round step is only for data that seldom lies there.
    let points_per_cell = structure.grid.map_or(f64::INFINITY, |grid| room / grid.spacing());
    if let Some(linear) = structure.grid.filter(|_| points_per_cell < 1000.0) {
        let grid = Rung { linear, slack: linear.spacing() };
        let is_free_of_rounding =
            (linear.spacing() * 1024.0).fract() == 0.0 && magnitude < 1e4 * if structure.is_single { 1.0 } else { 1e7 };
        return merge(grid, if is_free_of_rounding { 2.0 * bound.get() } else { room - noise(structure, magnitude) });
    }
    let round = Linear::decimal(room, 3);
    let linear = if points_per_cell > 1e5 && holds(round) { round } else { Linear::decimal(room * 0.9999, 4) };
    Rung { linear, slack: 0.0 }
}

/// Where most neighbours share a cell, shifts the cells so that the fewest flicker across an edge.
fn steadiest<T: Number>(values: &[T], rung: Rung) -> Rung {
    let pairs: Vec<_> = neighbours(values, 2048).map(|(a, b)| (a.to_f64(), b.to_f64())).collect();
    let crossings = |linear: Linear| pairs.iter().filter(|&&(a, b)| linear.index(a) != linear.index(b)).count();
    let (mut best, mut fewest) = (rung, crossings(rung.linear));
    if 3 * fewest > pairs.len() {
        return rung;
    }
    let unit = if rung.slack > 0.0 { rung.slack * rung.linear.divisor } else { rung.linear.step / 10.0 };
    for fifth in 1..5 {
        let shift = (rung.linear.step * f64::from(fifth) / 5.0 / unit).round() * unit;
        let linear = Linear { offset: rung.linear.offset + shift, ..rung.linear };
        // By a clear margin, since unshifted cells keep zero and round numbers as they are.
        if 10 * crossings(linear) + 50 < 9 * fewest {
            (best, fewest) = (Rung { linear, ..rung }, crossings(linear));
        }
    }
    best
}

/// Whether the exact lattice's points lie further apart than `linear`'s near the largest values.
fn is_sparser(exact: &Lattice, linear: Linear, magnitude: f64) -> bool {
    let (top, mut points) = (exact.indices(&[magnitude])[0], [0.0; 2]);
    exact.values(&[top.saturating_sub(1), top], &mut points);
    let is_the_same = matches!(exact, Lattice::Float { points: Points::Linear(same), .. } if *same == linear);
    !is_the_same
        && 4.0 * (points[1] - points[0]) > linear.spacing()
        && !matches!(exact, Lattice::Float { points: Points::Linear(grid), .. } if grid.spacing() < linear.spacing())
}
