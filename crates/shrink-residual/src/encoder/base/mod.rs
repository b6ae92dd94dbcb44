//! Fitting the base's lines.

pub(crate) mod budget;

use shrink_core::grow_cone;

use crate::format1::base::{Base, Line};
use crate::model::lattice::Linear;
use crate::support::extent::Extent;
use crate::support::number::{Number, greater, lesser};
use crate::support::simd;

/// Shares of the bound. Snapping a line's end adds half a grid step to the cone's threshold, and rounding its values
/// to a short decimal adds half a unit, which is a twentieth of a grid step at most.
const THRESHOLD: f64 = 0.8;
const GRID: f64 = 0.35;

/// Calls `close` with the rows, the origin and the slope of each cone, until it returns false.
#[inline(always)]
fn trace(values: &[f64], bound: f64, snap: impl Fn(f64) -> f64, mut close: impl FnMut(usize, f64, f64) -> bool) {
    let (threshold, mut rest) = (THRESHOLD * bound, values);
    while let Some(&first) = rest.first() {
        // In noise, the middle of the next values is a better origin than the first of them.
        let (low, high) =
            rest.iter().take(12).fold((first, first), |(low, high), &value| (lesser(low, value), greater(high, value)));
        let origin = snap(if high - low < 1.5 * threshold { low / 2.0 + high / 2.0 } else { first });
        let (rows, span) = grow_cone(rest, origin, threshold);
        if !close(rows, origin, if rows > 1 { span.lower / 2.0 + span.upper / 2.0 } else { 0.0 }) {
            return;
        }
        rest = &rest[rows..];
    }
}

/// Follows the finite `values` to about `bound`. None if that takes more than `most_lines`.
pub(crate) fn fit(values: &[f64], extent: Extent<f64>, bound: f64, most_lines: usize) -> Option<Base> {
    let is_flat = extent.half_range() <= 0.97 * bound;
    let step = (if is_flat { extent.half_range() / 32.0 } else { GRID * bound }).max(extent.magnitude() * 1e-12);
    let step = Linear::decimal(step, 2);
    let unit = Linear::decimal(step.spacing() / 10.0, 1);
    let unit = Linear { step: if unit.divisor > 1.0 { 1.0 } else { unit.step }, ..unit };
    let grid = (step.spacing() / unit.spacing()).round().max(1.0);
    let (points, mut lines) = (Linear { step: unit.step * grid, ..unit }, Vec::new());
    if is_flat {
        let middle = points.index(extent.least / 2.0 + extent.greatest / 2.0);
        lines.push(Line { rows: values.len(), first: middle, last: middle });
        return Some(Base { unit, grid, lines });
    }
    simd::widest(
        #[inline(always)]
        || {
            trace(
                values,
                bound,
                |value| f64::nearest(points.value(points.index(value))),
                |rows, origin, slope| {
                    lines.push(Line {
                        rows,
                        first: points.index(origin),
                        last: points.index(origin + slope * (rows - 1) as f64),
                    });
                    lines.len() <= most_lines
                },
            );
        },
    );
    (lines.len() <= most_lines).then_some(Base { unit, grid, lines })
}
