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
/// Extremes are kept side by side in this many lanes, which lets them vectorise.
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
    let slope = if slope.is_finite() { slope } else { 0.0 };

    let mut flat = Band::new(values[0]);
    let mut sloped = flat;
    let mut rises: [f64; LANES] = std::array::from_fn(|lane| slope * lane as f64);
    let (groups, rest) = values.as_chunks::<LANES>();
    for group in groups {
        for lane in 0..LANES {
            flat.take(lane, group[lane]);
            sloped.take(lane, group[lane] - rises[lane]);
            rises[lane] += slope * LANES as f64;
        }
    }
    for (&value, rise) in rest.iter().zip(rises) {
        flat.take(0, value);
        sloped.take(0, value - rise);
    }
    let flat = flat.middle_line(values.len(), 0.0);
    let sloped = sloped.middle_line(values.len(), slope);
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

    /// The line along the band's middle, and half the band's width.
    #[inline(always)]
    fn middle_line(self, rows: usize, slope: f64) -> (Cone, f64) {
        let low = self.lows.into_iter().fold(f64::MAX, lesser);
        let high = self.highs.into_iter().fold(f64::MIN, greater);
        (Cone { rows, origin: low / 2.0 + high / 2.0, slope }, high / 2.0 - low / 2.0)
    }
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
