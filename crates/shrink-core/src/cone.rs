//! Algorithm 3: shrinking cones.

use crate::threshold::Phases;
use crate::{Origin, Threshold};

/// Rows that are tested together.
const BLOCK: usize = 16;

/// The slopes from `lower` to `upper`, both included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    /// The least slope.
    pub lower: f64,
    /// The greatest slope.
    pub upper: f64,
}

impl Span {
    /// Every slope: the span of a cone of one row.
    pub const ALL: Self = Self { lower: f64::NEG_INFINITY, upper: f64::INFINITY };

    /// The slopes in both spans, if there is a finite one.
    #[inline(always)]
    pub(crate) fn intersect(self, other: Self) -> Option<Self> {
        let (lower, upper) = (greater(other.lower, self.lower), lesser(other.upper, self.upper));
        (lower <= upper && lower < f64::INFINITY && upper > f64::NEG_INFINITY).then_some(Self { lower, upper })
    }

    /// The slopes that climb to within `threshold` of `rise` in `run` rows.
    #[inline(always)]
    fn reaching(rise: f64, run: f64, threshold: f64) -> Self {
        let per_row = 1.0 / run;
        Self { lower: (rise - threshold) * per_row, upper: (rise + threshold) * per_row }
    }
}

// Unlike `f64::min` and `f64::max`, these are one vector instruction each.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The lines from one origin that stay near a stretch of rows. The stretch ends where the next cone starts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cone {
    /// The first row.
    pub start: usize,
    /// The lines' value at the first row.
    pub origin: Origin,
    /// The lines' slopes.
    pub span: Span,
}

/// Cuts finite `values` into cones. Each adapts `threshold` to the range of the λ · n · ε_b rows ahead, two at least.
pub fn extract_cones(values: &[f64], threshold: Threshold, lambda: f64) -> Vec<Cone> {
    let mut phases = Phases::new(values, threshold, lambda);
    let (mut cones, mut start) = (Vec::new(), 0);
    while start < values.len() {
        let origin = phases.origin_at(start);
        let (rows, span) = grow_cone(&values[start..], threshold.value_of(origin), threshold.at_level(origin.level));
        cones.push(Cone { start, origin, span });
        start += rows;
    }
    cones
}

/// How many of the finite `values` a line from `origin` can follow within `threshold`, and the slopes that do.
///
/// The first row is always taken, untested. The slopes are subject to rounding, so a caller that promises a bound
/// must measure the line that it picks. Inlined so that it is vectorised with the caller's instruction set.
#[inline(always)]
pub fn grow_cone(values: &[f64], origin: f64, threshold: f64) -> (usize, Span) {
    let Some(rest) = values.get(1..) else { return (0, Span::ALL) };
    let (mut rows, mut span) = (1, Span::ALL);
    // A span only shrinks, so if it survives a whole block it survives each of its rows.
    for block in rest.as_chunks::<BLOCK>().0 {
        let (mut lowers, mut uppers) = ([0.0; BLOCK], [0.0; BLOCK]);
        for lane in 0..BLOCK {
            let slopes = Span::reaching(block[lane] - origin, rows as f64 + lane as f64, threshold);
            (lowers[lane], uppers[lane]) = (slopes.lower, slopes.upper);
        }
        let common = Span { lower: reduce(lowers, greater), upper: reduce(uppers, lesser) };
        let Some(narrower) = span.intersect(common) else { break };
        (rows, span) = (rows + BLOCK, narrower);
    }
    for &value in &values[rows..] {
        let Some(narrower) = span.intersect(Span::reaching(value - origin, rows as f64, threshold)) else { break };
        (rows, span) = (rows + 1, narrower);
    }
    (rows, span)
}

/// Folds four lanes side by side, since the compiler may not reorder a float reduction by itself.
#[inline(always)]
fn reduce(lanes: [f64; BLOCK], pick: impl Fn(f64, f64) -> f64) -> f64 {
    let four: [f64; 4] =
        std::array::from_fn(|at| pick(pick(lanes[at], lanes[at + 4]), pick(lanes[at + 8], lanes[at + 12])));
    pick(pick(four[0], four[2]), pick(four[1], four[3]))
}
