//! The widest cells that a bound allows on a grid, and the places where they can start.

use super::grid::Grid;
use crate::model::lattice::{Lattice, Mirrored};
use crate::support::number::Number;

/// Besides the usual place, cells are tried at this many even shifts.
const SHIFTS: i64 = 8;
/// A point that has room to move is tried at this many places on each side of its cell's middle.
const NUDGES: i64 = 4;

/// A lattice in a grid's ticks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Cells {
    pub(super) step: i64,
    /// The first place of the grid in cell 1.
    pub(super) start: i64,
    /// What cell 1 decodes to.
    pub(super) point: i64,
}

impl Cells {
    /// Cells around the multiples of `step`, which must be centred on `grid`.
    pub(super) fn multiples(step: i64, grid: &Grid) -> Self {
        Self { step, start: (step + grid.spacing) / 2, point: step }
    }

    pub(super) fn lattice<T: Number>(self, grid: &Grid) -> Lattice {
        let Self { step, start, point } = self;
        Lattice::mirrored::<T>(
            Mirrored { exponent: grid.exponent, step, twice_edge: 2 * start - grid.spacing, point }.reduced(),
        )
    }
}

/// What the cells of one bound have to fit.
pub(super) struct Layout<'a> {
    grid: &'a Grid,
    finer: Option<Cells>,
    /// Points are multiples of this.
    unit: i64,
    /// The most ticks from a place of the grid to its point.
    reach: i64,
    distance_from_zero: f64,
}

impl<'a> Layout<'a> {
    /// For cells that are made of `finer` ones, and values that come within `distance_from_zero` of zero.
    pub(super) fn new(grid: &'a Grid, bound: f64, finer: Option<Cells>, distance_from_zero: f64) -> Self {
        let reach = grid.reach(bound) - if grid.holds_values { 0 } else { grid.spacing / 2 };
        Self { grid, finer, unit: grid.point_unit(bound), reach, distance_from_zero }
    }

    /// From the widest down.
    fn steps(&self) -> impl Iterator<Item = i64> + Clone {
        let granule = self.finer.map_or(self.grid.spacing, |finer| finer.step);
        let counts = (1..=(2 * self.reach + self.grid.spacing) / granule).rev();
        counts.map(move |count| count * granule).filter(|step| step % self.unit == 0)
    }

    /// The widest cells, at each place worth trying, the usual one first. Some have a point at one of `anchors`.
    pub(super) fn widest(&self, anchors: &[f64]) -> Vec<Cells> {
        let placed = |step: i64, is_wanted: &dyn Fn(&Cells) -> bool| {
            let mut all = Vec::new();
            for cells in self.starts(step, anchors).filter_map(|start| self.cells(step, start, 0)).filter(is_wanted) {
                if !all.contains(&cells) {
                    all.push(cells);
                }
            }
            all
        };
        // A point off its cell's middle moves the mean, so a narrower cell with a point in the middle comes first.
        let is_centred = |cells: &Cells| 2 * cells.point == 2 * cells.start + cells.step - self.grid.spacing;
        let centred = self.steps().take(2).map(|step| placed(step, &is_centred));
        let any = self.steps().take(2).map(|step| placed(step, &|_| true));
        centred.chain(any).find(|all| !all.is_empty()).unwrap_or_default()
    }

    /// The next cells narrower than `step`, which have room to move their points. They can mend a mean that lies
    /// between the places where a cell can start.
    pub(super) fn narrower(&self, step: i64, anchors: &[f64]) -> Vec<Cells> {
        let Some(step) = self.steps().find(|&narrower| narrower < step) else { return Vec::new() };
        let room = self.reach - (step - self.grid.spacing) / 2;
        let moved =
            |start: i64| (-NUDGES..=NUDGES).filter_map(move |nudge| self.cells(step, start, room * nudge / NUDGES));
        self.starts(step, anchors).flat_map(moved).collect()
    }

    /// Starts on the grid, or on an edge of the finer cells.
    fn starts(&self, step: i64, anchors: &[f64]) -> impl Iterator<Item = i64> {
        let (origin, granule) = match (self.finer, self.grid.phase) {
            (Some(finer), _) => (finer.start, finer.step),
            (None, Some(phase)) => (phase, self.grid.spacing),
            (None, None) => (0, 1),
        };
        let half_span = (step - self.grid.spacing) / 2;
        let below = move |point: i64| point - half_span - (point - half_span - origin).rem_euclid(granule);
        // The point of cell 1 that puts a later point on the anchor.
        let first_point =
            move |anchor: &f64| step - (-self.grid.ticks_in(anchor.abs())).round().rem_euclid(step as f64) as i64;
        let anchored = anchors.iter().map(first_point).flat_map(move |point| [below(point), below(point) + granule]);
        let shifted = (1..SHIFTS).map(move |shift| below(step - step * shift / SHIFTS));
        // A start below the finer cells' is refused, so the next above the usual one stands by.
        [below(step)].into_iter().chain(anchored).chain(shifted).chain([below(step) + granule])
    }

    /// The point lies about `nudge` ticks above the middle.
    fn cells(&self, step: i64, start: i64, nudge: i64) -> Option<Cells> {
        let last = start + step - self.grid.spacing;
        let point = (start + last + 2 * nudge + self.unit).div_euclid(2 * self.unit) * self.unit;
        let is_within_reach = point - start <= self.reach && last - point <= self.reach;
        // Cell 0 matters only where values fall into it. It must hold the finer cell 0, and nothing out of reach.
        let is_near_zero = self.distance_from_zero <= self.grid.size_of(2 * step);
        let least_start = self.finer.map_or(1, |finer| finer.start.max(1));
        let suits_zero = !is_near_zero || (least_start..=self.reach + self.grid.spacing).contains(&start);
        (is_within_reach && suits_zero && point > 0).then_some(Cells { step, start, point })
    }
}
