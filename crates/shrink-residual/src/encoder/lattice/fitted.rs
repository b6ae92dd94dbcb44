//! For a lone bound that ends exactly on a step of the data, such as 0.1 on readings with one place: cells of uneven width.
//!
//! The widest cell then reaches exactly as far as the bound, and whether it keeps it depends on how its decimals round as
//! floats: 0.3 − 0.2 is under 0.1, and 0.4 − 0.3 is over. Even cells must all be narrower. These are fitted one by one, so
//! that the most rows fall into wide ones. Their points lie on a lattice of half steps, and ranks close the gaps.

use std::ops::RangeInclusive;

use super::exact::Decimals;
use super::placement::SATURATED_ROWS;
use super::{Rung, grid};
use crate::coding::entropy::cost::log2;
use crate::encoder::check::Accuracy;
use crate::encoder::readings::Readings;
use crate::model::lattice::{Lattice, Linear, Mirrored};
use crate::support::buffer::Buffer;
use crate::support::decimal::power_of_ten;
use crate::support::number::Number;

/// Twice the bound, in steps. Wider cells gain too little from one step more.
const SPANS: RangeInclusive<f64> = 2.0..=10.0;
/// With fewer rows for each step of the range, the list of points costs more than it saves.
const LEAST_ROWS_PER_STEP: usize = 8;
/// Wide cells are worth a second coding if they may save this much on each value.
const LEAST_SAVED_BITS: f32 = 0.04;

/// A rung and every row's index on it, if that promises to beat the cells of `even`.
pub(super) fn fit<T: Number>(
    readings: Readings<T>,
    even: &Rung<T>,
    decimals: Decimals,
) -> Option<(Rung<T>, Buffer<i64>)> {
    let Decimals { places, step, phase, is_single } = decimals;
    let (Accuracy::Absolute(bound), Lattice::Mirrored(even_cells)) = (even.accuracy, even.lattice) else { return None };
    let own = Linear { step: step as f64, offset: 0.0, divisor: power_of_ten(places.into()) };
    let span = (2.0 * bound / own.spacing()).round();
    let even_width = (even_cells.for_floats().spacing() / own.spacing()).round();
    let ends_on_step = (span * own.spacing() / 2.0 - bound).abs() < 1e-6 * bound;
    if phase != 0 || !SPANS.contains(&span) || !ends_on_step || even_width > span {
        return None;
    }

    let steps = Lattice::linear(own, is_single);
    let [least, greatest] = [readings.extent.least, readings.extent.greatest].map(|value| steps.index_of(value));
    if greatest.abs_diff(least) >= (readings.values.len() / LEAST_ROWS_PER_STEP) as u64 {
        return None;
    }
    let mut indices = steps.indices(readings.values);
    let mut rows_before = vec![0; (greatest - least) as usize + 2];
    indices.iter().for_each(|index| rows_before[(index - least) as usize + 1] += 1);
    (1..rows_before.len()).for_each(|at| rows_before[at] += rows_before[at - 1]);

    let halves = Lattice::mirrored::<T>(Mirrored::multiples(step.checked_mul(5)?, -i32::from(places) - 1));
    let fitter = Fitter {
        values: all_points(&steps, least..=greatest),
        points: all_points::<T>(&halves, 2 * least..=2 * greatest),
        rows_before,
        zero: usize::try_from(-least).ok().filter(|_| greatest >= 0),
        span: span as usize,
        bound,
        may_halve: step % 2 == 0 || bound < grid::extra_place_below(places),
    };
    let (points, wide_rows) = fitter.best_points()?;
    if wide_rows as f32 * log2(((span + 1.0) / even_width) as f32) < LEAST_SAVED_BITS * indices.len() as f32 {
        return None;
    }
    indices.iter_mut().for_each(|index| *index = 2 * least + points[(*index - least) as usize] as i64);
    Some((Rung::lossy(halves, even.accuracy, readings.extent), indices))
}

fn all_points<T: Number>(lattice: &Lattice, indices: RangeInclusive<i64>) -> Vec<T> {
    let indices: Vec<i64> = indices.collect();
    let mut points = vec![T::default(); indices.len()];
    lattice.values(&indices, &mut points);
    points
}

/// Steps and half steps are counted from the least value.
struct Fitter<T> {
    /// For each step.
    values: Vec<T>,
    /// For each half step.
    points: Vec<T>,
    /// For each step, and one more.
    rows_before: Vec<usize>,
    zero: Option<usize>,
    span: usize,
    bound: f64,
    /// Whether a point may lie between two steps.
    may_halve: bool,
}

impl<T: Number> Fitter<T> {
    fn rows_in(&self, first: usize, last: usize) -> usize {
        self.rows_before[last + 1] - self.rows_before[first]
    }

    /// The point for the steps from `first` to `last`, if they can be a cell.
    fn point(&self, first: usize, last: usize) -> Option<usize> {
        let top = self.values.len() - 1;
        let zero = self.zero.filter(|zero| (first..=last).contains(zero));
        // Narrower cells would put points too close together to be known for rounded.
        if last - first + 2 < self.span && first > 0 && last < top && zero.is_none() {
            return None;
        }
        let is_saturated = |&end: &usize| {
            (first..=last).contains(&end) && SATURATED_ROWS * self.rows_in(end, end) >= self.rows_in(0, top)
        };
        let point = [top, 0].into_iter().find(is_saturated).map_or(first + last, |end| 2 * end);
        let is_near = |step: usize| self.values[step].distance(self.points[point]) <= self.bound;
        let is_spelled = self.may_halve || point.is_multiple_of(2);
        (is_spelled && zero.is_none_or(|zero| point == 2 * zero) && is_near(first) && is_near(last)).then_some(point)
    }

    /// Each step's point in the cells of the least entropy, and the rows in the widest of them.
    fn best_points(&self) -> Option<(Vec<usize>, usize)> {
        let steps = self.values.len();
        // For the steps from each on: the greatest sum of `rows · log₂ rows` over their cells, and where the first ends.
        let mut best = vec![None::<(f64, usize)>; steps + 1];
        best[steps] = Some((0.0, steps));
        for first in (0..steps).rev() {
            let with_end = |last: usize| {
                let (rest, _) = best[last + 1].filter(|_| self.point(first, last).is_some())?;
                let rows = self.rows_in(first, last) as f32;
                Some((rest + f64::from(rows * log2(rows.max(1.0))), last))
            };
            best[first] =
                (first..steps.min(first + self.span + 1)).filter_map(with_end).max_by(|a, b| a.0.total_cmp(&b.0));
        }
        let mut points = Vec::with_capacity(steps);
        let mut wide_rows = 0;
        while let first = points.len()
            && first < steps
        {
            let (_, last) = best[first]?;
            points.resize(last + 1, self.point(first, last)?);
            wide_rows += if last - first == self.span { self.rows_in(first, last) } else { 0 };
        }
        Some((points, wide_rows))
    }
}
