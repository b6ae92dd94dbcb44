//! The line and the band of one column.

use shrink_plot::{Axis, Mark, Panel, Spacing, Trace};
use shrink_ts::{Figures, Scalar};

use crate::number;

/// A line is broken where its slices are this many times further apart than they usually are.
const GAP_FACTOR: i128 = 10;
/// Values with a bound for each get a logarithmic axis if the greatest is this many times the least.
const LOGARITHMIC_RATIO: f64 = 100.0;
/// The point that ends a line or an outline.
const BREAK: (f64, f64) = (f64::NAN, f64::NAN);

#[derive(Clone, Copy)]
struct Slice {
    start: i128,
    /// The least and the greatest value.
    values: [f64; 2],
    /// The originals are within this.
    band: [f64; 2],
}

/// Each of `groups` has its place and its figures. `x_of` tells where a place is on the axis `x`.
pub(super) fn panel(
    name: &str,
    is_pointwise: bool,
    groups: &[(i128, Figures)],
    x_of: impl Fn(i128) -> f64,
    x: Axis,
) -> Panel {
    let name = if name.is_empty() { "value" } else { name };
    let point = |slice: &Slice, value: f64| (x_of(slice.start), value);
    let mut line = Trace { name: name.to_owned(), mark: Mark::Signal, points: Vec::new() };
    let mut band = Trace { mark: Mark::Band, ..line.clone() };
    for run in unbroken_runs(groups) {
        line.points.extend(strokes(&run).map(|(slice, value)| point(slice, value)).chain([BREAK]));
        band.points.extend(run.iter().map(|slice| point(slice, slice.band[1])));
        band.points.extend(run.iter().rev().map(|slice| point(slice, slice.band[0])).chain([BREAK]));
    }
    let ends = || band.points.iter().map(|point| point.1);
    let least = ends().fold(f64::INFINITY, f64::min);
    let spans_decades = least > 0.0 && ends().any(|end| end > LOGARITHMIC_RATIO * least);
    let y = Axis::new("", if is_pointwise && spans_decades { Spacing::Logarithmic } else { Spacing::Fitted });
    let error = groups.iter().map(|(_, figures)| figures.error).fold(0.0, f64::max);
    let mut panel = Panel::new(name, x, y, if error > 0.0 { vec![band, line] } else { vec![line] });
    panel.remark = match error {
        0.0 => "exact".to_owned(),
        // The largest error would say little of the small values.
        _ if is_pointwise => "original within the band".to_owned(),
        _ => format!("original within ±{}", number::margin(error)),
    };
    panel
}

/// The slices that have readings, parted where one has none or where there is a gap in time.
fn unbroken_runs(groups: &[(i128, Figures)]) -> Vec<Vec<Slice>> {
    let slice = |&(start, figures): &(i128, Figures)| {
        let (min, max) = figures.min.zip(figures.max)?;
        let values = [min.value, max.value].map(Scalar::to_f64);
        let band = [min.low, max.high].map(|end| end.to_f64().clamp(f64::MIN, f64::MAX));
        Some(Slice { start, values, band })
    };
    let mut steps: Vec<_> = groups.array_windows().map(|[a, b]| b.0 - a.0).collect();
    steps.sort_unstable();
    let longest_step = steps.get(steps.len() / 2).map_or(0, |usual| usual * GAP_FACTOR);
    let slices: Vec<_> = groups.iter().map(slice).collect();
    let is_joined =
        |a: &Option<Slice>, b: &Option<Slice>| a.zip(*b).is_some_and(|(a, b)| b.start - a.start <= longest_step);
    slices.chunk_by(is_joined).filter_map(|run| run.iter().copied().collect()).collect()
}

/// Both extremes of each slice, the one nearer to where the line comes from first.
fn strokes(run: &[Slice]) -> impl Iterator<Item = (&Slice, f64)> {
    let mut before = run[0].values[0];
    run.iter().flat_map(move |slice| {
        let [least, greatest] = slice.values;
        let values =
            if (before - least).abs() <= (before - greatest).abs() { [least, greatest] } else { [greatest, least] };
        before = values[1];
        values.map(|value| (slice, value))
    })
}
