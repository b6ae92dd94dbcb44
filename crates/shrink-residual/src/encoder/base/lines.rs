//! Fitting lines: the paper's cones, cut off at a longest length so that each line's mean says something of its rows.

use shrink_core::grow_cone;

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
/// Sums and extremes are kept side by side in this many lanes, which fixes their order and lets them vectorise.
const LANES: usize = 8;

pub(super) struct Fit {
    pub(super) base: Base,
    /// The base's unit is ten to this power.
    pub(super) exponent: i32,
}

/// A stretch of rows, and a line through it.
#[derive(Clone, Copy)]
pub(super) struct Cone {
    pub(super) rows: usize,
    origin: f64,
    slope: f64,
}

/// The cone at the start of `values`, which is not empty. `snap` moves its origin to the grid.
#[inline(always)]
pub(super) fn first_cone(values: &[f64], bound: f64, snap: impl Fn(f64) -> f64) -> Cone {
    let threshold = THRESHOLD * bound;
    // In noise, the middle of the next values is a better origin than the first of them.
    let widen = |(low, high), &value| (lesser(low, value), greater(high, value));
    let (low, high) = values.iter().take(12).fold((values[0], values[0]), widen);
    let origin = snap(if high - low < 1.5 * threshold { low / 2.0 + high / 2.0 } else { values[0] });
    let (rows, span) = grow_cone(values, origin, threshold);
    Cone { rows, origin, slope: if rows > 1 { span.lower / 2.0 + span.upper / 2.0 } else { 0.0 } }
}

/// The first cone, unless it takes all of `values` and so says little of where they lie.
#[inline(always)]
fn next_line(values: &[f64], bound: f64, snap: impl Fn(f64) -> f64) -> Cone {
    let cone = first_cone(values, bound, snap);
    if cone.rows < values.len() {
        return cone;
    }
    let (closest, error) = closest_line(values);
    if error <= THRESHOLD * bound { closest } else { cone }
}

/// The closer of a flat line and one along the trend of `values`, and its largest error.
#[inline(always)]
fn closest_line(values: &[f64]) -> (Cone, f64) {
    let (front, back) = (&values[..values.len() / 2], &values[values.len().div_ceil(2)..]);
    let rise = sum_of_differences(back, front) / front.len().max(1) as f64;
    let slope = rise / values.len().div_ceil(2) as f64;
    let [flat, sloped] = [0.0, if slope.is_finite() { slope } else { 0.0 }].map(
        #[inline(always)]
        |slope| {
            let (low, high) = residual_extent(values, slope);
            (Cone { rows: values.len(), origin: low / 2.0 + high / 2.0, slope }, high / 2.0 - low / 2.0)
        },
    );
    // A slope takes more bits, so it has to be clearly closer.
    if sloped.1 < 0.9 * flat.1 { sloped } else { flat }
}

/// The least and the greatest distance of `values` above a line from zero.
#[inline(always)]
fn residual_extent(values: &[f64], slope: f64) -> (f64, f64) {
    let mut lows = [values[0]; LANES];
    let mut highs = lows;
    let mut rows: [f64; LANES] = std::array::from_fn(|lane| lane as f64);
    let (groups, rest) = values.as_chunks::<LANES>();
    let mut take = |group: &[f64]| {
        for (lane, value) in group.iter().enumerate() {
            let residual = value - slope * rows[lane];
            lows[lane] = lesser(lows[lane], residual);
            highs[lane] = greater(highs[lane], residual);
            rows[lane] += LANES as f64;
        }
    };
    groups.iter().for_each(|group| take(group));
    take(rest);
    (lows.into_iter().fold(values[0], lesser), highs.into_iter().fold(values[0], greater))
}

impl Fit {
    /// Follows the finite `values` to about `bound`, with lines of at most `longest` rows unless they have no error.
    /// None if that takes more than `most_lines`.
    pub(super) fn new(
        values: &[f64],
        extent: Extent<f64>,
        bound: f64,
        longest: usize,
        most_lines: usize,
    ) -> Option<Self> {
        // Limits make a constant exact on any grid.
        let is_constant = extent.least == extent.greatest;
        let step = if is_constant {
            extent.magnitude()
        } else {
            (GRID * bound).min(extent.half_range() / (LEAST_GRID_STEPS / 2.0))
        };
        let step = step.max(extent.magnitude() * 1e-12).clamp(1e-300, 1e306);
        let exponent = decade(step) - 1;
        let unit = Linear::power_of_ten(exponent);
        let grid = in_units(step, exponent).floor().max(1.0);
        let points = Linear { step: unit.step * grid, ..unit };
        let longest = if is_constant { values.len() } else { longest };
        let mut lines = Vec::new();
        simd::widest(
            #[inline(always)]
            || {
                let mut rest = values;
                while !rest.is_empty() && lines.len() <= most_lines {
                    let ahead = &rest[..rest.len().min(longest)];
                    let snap = |value: f64| f64::nearest(points.value(points.index(value)));
                    let can_close = extent.half_range() > THRESHOLD * bound;
                    let Cone { rows, origin, slope } =
                        if can_close { next_line(ahead, bound, snap) } else { closest_line(ahead).0 };
                    lines.push(Line {
                        rows,
                        first: points.index(origin),
                        last: points.index(origin + slope * (rows - 1) as f64),
                    });
                    rest = &rest[rows..];
                }
            },
        );
        (lines.len() <= most_lines).then_some(Self { base: Base { unit, grid, lines }, exponent })
    }
}
