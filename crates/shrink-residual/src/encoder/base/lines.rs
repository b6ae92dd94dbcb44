//! Fitting lines with the paper's cones. They are cut at a longest length, so that a line's mean says something of its rows.

use shrink_core::grow_cone;

use super::budget::Budget;
use crate::format1::base::{Base, Line};
use crate::model::lattice::Linear;
use crate::support::decimal::{decade, in_units};
use crate::support::extent::Extent;
use crate::support::number::{Number, greater, lesser, sum_of_differences};
use crate::support::simd;

/// Shares of the bound. Snapping a line's end adds half a grid step to the cone's threshold, and rounding its values
/// to a short decimal adds half a unit, which is a twentieth of a grid step at most.
const THRESHOLD: f64 = 0.8;
const GRID: f64 = 0.35;
/// However wide the bound, the range has this many grid steps.
const LEAST_GRID_STEPS: f64 = 48.0;
/// Spare lines go to a piece only if they cut its error by this factor, with no more than so many.
const TIGHTENING: f64 = 2.0;
const MOST_PIECE_LINES: usize = 8;
/// Extremes are kept side by side in this many lanes, which lets them vectorise.
const LANES: usize = 8;

pub(super) struct Fit {
    pub(super) base: Base,
    /// The base's unit is ten to this power.
    pub(super) exponent: i32,
}

/// A stretch of rows, and a line through it.
#[derive(Clone, Copy)]
struct Cone {
    rows: usize,
    origin: f64,
    slope: f64,
}

/// The cone at the start of `values`, which is not empty. Its origin is one of the `points`.
#[inline(always)]
fn first_cone(values: &[f64], bound: f64, points: Linear) -> Cone {
    let threshold = THRESHOLD * bound;
    // In noise, the middle of the next values is a better origin than the first of them.
    let widen = |(low, high), &value| (lesser(low, value), greater(high, value));
    let (low, high) = values.iter().take(12).fold((values[0], values[0]), widen);
    let origin = if high - low < 1.5 * threshold { low / 2.0 + high / 2.0 } else { values[0] };
    let origin = f64::nearest(points.value(points.index(origin)));
    let (rows, span) = grow_cone(values, origin, threshold);
    Cone { rows, origin, slope: if rows > 1 { span.lower / 2.0 + span.upper / 2.0 } else { 0.0 } }
}

/// The closer of a flat line and one along the trend of `values`, and its largest error.
fn closest_line(values: &[f64]) -> (Cone, f64) {
    let front = &values[..values.len() / 2];
    let back = &values[values.len().div_ceil(2)..];
    let rise = sum_of_differences(back, front) / front.len().max(1) as f64;
    let slope = rise / values.len().div_ceil(2) as f64;
    let slope = if slope.is_finite() { slope } else { 0.0 };

    let [flat, sloped] = simd::widest(
        #[inline(always)]
        move || {
            let mut flat = Band::new(values[0]);
            let mut sloped = flat;
            let mut rises: [f64; LANES] = std::array::from_fn(|lane| slope * lane as f64);
            for group in values.as_chunks::<LANES>().0 {
                for lane in 0..LANES {
                    flat.take(lane, group[lane]);
                    sloped.take(lane, group[lane] - rises[lane]);
                    rises[lane] += slope * LANES as f64;
                }
            }
            [flat, sloped]
        },
    );
    let rest = &values[values.len() / LANES * LANES..];
    let flat = flat.middle_line(values.len(), 0.0, rest);
    let sloped = sloped.middle_line(values.len(), slope, rest);
    // A slope takes more bits, so it has to be clearly closer.
    if sloped.1 < 0.9 * flat.1 { sloped } else { flat }
}

/// The least and the greatest distance of some values above a line from zero.
#[derive(Clone, Copy)]
struct Band {
    lows: [f64; LANES],
    highs: [f64; LANES],
}

impl Band {
    #[inline(always)]
    fn new(first: f64) -> Self {
        Self { lows: [first; LANES], highs: [first; LANES] }
    }

    #[inline(always)]
    fn take(&mut self, lane: usize, distance: f64) {
        self.lows[lane] = lesser(self.lows[lane], distance);
        self.highs[lane] = greater(self.highs[lane], distance);
    }

    /// The line along the band's middle, and half the band's width, once it has taken the `last` of the `rows` too.
    fn middle_line(mut self, rows: usize, slope: f64, last: &[f64]) -> (Cone, f64) {
        for (row, value) in (rows - last.len()..).zip(last) {
            self.take(0, value - slope * row as f64);
        }
        let low = self.lows.into_iter().fold(f64::MAX, lesser);
        let high = self.highs.into_iter().fold(f64::MIN, greater);
        (Cone { rows, origin: low / 2.0 + high / 2.0, slope }, high / 2.0 - low / 2.0)
    }
}

impl Fit {
    /// No lines yet, on a grid of about this `step`.
    fn new(extent: Extent<f64>, step: f64) -> Self {
        let step = step.min(extent.half_range() / (LEAST_GRID_STEPS / 2.0));
        // Limits make a constant exact on any grid.
        let least_step = extent.magnitude() * if extent.least == extent.greatest { 1.0 } else { 1e-12 };
        let step = step.max(least_step).clamp(1e-300, 1e306);
        let exponent = decade(step) - 1;
        let grid = in_units(step, exponent).floor().max(1.0);
        Self { base: Base { unit: Linear::power_of_ten(exponent), grid, lines: Vec::new() }, exponent }
    }

    fn grid_points(&self) -> Linear {
        Linear { step: self.base.unit.step * self.base.grid, ..self.base.unit }
    }

    fn with_lines(mut self, cones: impl IntoIterator<Item = Cone>) -> Self {
        let points = self.grid_points();
        let snapped = |Cone { rows, origin, slope }| Line {
            rows,
            first: points.index(origin),
            last: points.index(origin + slope * (rows - 1) as f64),
        };
        self.base.lines = cones.into_iter().map(snapped).collect();
        self
    }

    /// Follows the finite `values` to about `bound`, with lines of at most `longest` rows.
    pub(super) fn within(values: &[f64], extent: Extent<f64>, bound: f64, longest: usize) -> Self {
        let fit = Self::new(extent, GRID * bound);
        let cones = follow(values, bound, fit.grid_points(), longest, usize::MAX);
        fit.with_lines(cones.unwrap_or_default())
    }

    /// Cuts the finite `values` into even pieces with a line each, and spends the spare lines where those are worst.
    pub(super) fn affordable(values: &[f64], extent: Extent<f64>, budget: Budget) -> Self {
        let fit = Self::new(extent, f64::INFINITY);
        let pieces: Vec<&[f64]> = values.chunks(budget.longest).collect();
        let (mut lines, errors): (Vec<Vec<Cone>>, Vec<f64>) =
            pieces.iter().map(|piece| closest_line(piece)).map(|(line, error)| (vec![line], error)).unzip();
        let least_error = fit.grid_points().spacing() * TIGHTENING / GRID / 2.0;
        let mut worst: Vec<usize> = (0..pieces.len()).filter(|&piece| errors[piece] > least_error).collect();
        worst.sort_by(|&a, &b| errors[b].total_cmp(&errors[a]));
        let mut spare_lines = budget.spare_lines;
        for piece in worst.into_iter().take(budget.spare_lines) {
            let most_lines = (spare_lines + 1).min(MOST_PIECE_LINES);
            if most_lines > 1
                && let Some(closer) =
                    follow(pieces[piece], errors[piece] / TIGHTENING, fit.grid_points(), budget.longest, most_lines)
            {
                spare_lines -= closer.len() - 1;
                lines[piece] = closer;
            }
        }
        fit.with_lines(lines.into_iter().flatten())
    }
}

/// The cones that follow `values` from origins among the `points`. None if that takes more than `most_lines`.
fn follow(values: &[f64], bound: f64, points: Linear, longest: usize, most_lines: usize) -> Option<Vec<Cone>> {
    simd::widest(
        #[inline(always)]
        || {
            let mut cones = Vec::new();
            let mut rest = values;
            while !rest.is_empty() && cones.len() < most_lines {
                let ahead = &rest[..rest.len().min(longest)];
                let mut cone = first_cone(ahead, bound, points);
                // A cone that did not close says little of where its rows lie.
                if cone.rows == ahead.len()
                    && let (closest, error) = closest_line(ahead)
                    && error <= THRESHOLD * bound
                {
                    cone = closest;
                }
                cones.push(cone);
                rest = &rest[cone.rows..];
            }
            rest.is_empty().then_some(cones)
        },
    )
}
