//! Pictures of a file: a panel for each column, over one axis of time or rows.
//!
//! The axis is cut into slices narrower than a pixel, and each is drawn from its least to its greatest value. So no
//! spike is lost, and memory does not grow with the file.

mod png;
mod svg;
mod ticks;

use std::num::NonZeroU64;
use std::ops::Range;

use anyhow::{Result, ensure};
pub(crate) use png::to_png;
use shrink_format::{Group, Grouping, Reader, Scalar, Selection};

use crate::time::{DAY, Timeline};

const SLICES: i128 = 2000;
/// A line is broken where its slices are this many times further apart than they usually are.
const GAP_FACTOR: i128 = 10;

pub(crate) struct Chart {
    pub(crate) rows: u64,
    /// Without one, places on the axis are rows.
    timeline: Option<Timeline>,
    first: i128,
    last: i128,
    panels: Vec<Panel>,
}

struct Panel {
    name: String,
    /// The largest error of what is drawn.
    error: f64,
    /// Unbroken runs of slices.
    lines: Vec<Vec<Slice>>,
}

#[derive(Clone, Copy)]
struct Slice {
    place: i128,
    /// The least and the greatest value.
    values: [f64; 2],
    /// The originals are within this.
    band: [f64; 2],
}

impl Chart {
    /// `rows` are those of `selection`.
    pub(crate) fn read(
        reader: &mut Reader<'_>,
        selection: &Selection,
        rows: Range<u64>,
        timeline: Option<Timeline>,
    ) -> Result<Self> {
        let timed = timeline.as_ref().map(|timeline| time_extent(reader, selection, timeline)).transpose()?.flatten();
        let timeline = timeline.filter(|_| timed.is_some());
        let last_row = i128::from(rows.end.min(reader.rows().unwrap_or(0))) - 1;
        let (first, last) = timed.unwrap_or((rows.start.into(), last_row));
        let width = NonZeroU64::new(((last - first).max(0) / SLICES + 1) as u64).unwrap_or(NonZeroU64::MIN);
        let grouping = match &timeline {
            Some(timeline) => Grouping::Time { clock: timeline.axis.clock(), width, origin: first as i64 },
            None => Grouping::Rows(width),
        };
        let groups = reader.stats(selection, &grouping)?;
        ensure!(!groups.is_empty(), "there are no rows to plot");
        let names = selection.chosen(reader.schema())?.into_iter().map(|at| reader.schema().fields[at].name.clone());
        let panels = names.enumerate().map(|(at, name)| Panel::new(name, &groups, at)).collect();
        let rows = groups.iter().map(|group| group.rows).sum();
        Ok(Self { rows, timeline, first: first.min(groups[0].start), last, panels })
    }
}

/// The first and the last time of the selection, if it has any.
fn time_extent(reader: &mut Reader<'_>, selection: &Selection, timeline: &Timeline) -> Result<Option<(i128, i128)>> {
    if timeline.axis.swaps() {
        // The column's own extremes are not the true ones, but its days can be listed.
        let width = NonZeroU64::new((DAY / timeline.tick) as u64).unwrap_or(NonZeroU64::MIN);
        let by_day = Grouping::Time { clock: timeline.axis.clock(), width, origin: 0 };
        let days = reader.stats(&selection.clone().columns([]), &by_day)?;
        return Ok(days.first().zip(days.last()).map(|(first, last)| (first.start, last.start + DAY / timeline.tick)));
    }
    let times = reader.stats(&selection.clone().columns([timeline.axis.column]), &Grouping::All)?[0].columns[0];
    Ok(match times.min.zip(times.max).map(|(min, max)| (min.value, max.value)) {
        Some((Scalar::Integer(first), Scalar::Integer(last))) => Some((first, last)),
        _ => None,
    })
}

impl Panel {
    fn new(name: String, groups: &[Group], column: usize) -> Self {
        let slice = |group: &Group| {
            let (min, max) = group.columns[column].min.zip(group.columns[column].max)?;
            let (values, band) = ([min.value, max.value].map(Scalar::to_f64), [min.low, max.high].map(Scalar::to_f64));
            Some(Slice { place: group.start, values, band })
        };
        let mut steps: Vec<_> = groups.array_windows().map(|[a, b]| b.start - a.start).collect();
        steps.sort_unstable();
        let longest_step = steps.get(steps.len() / 2).map_or(0, |usual| usual * GAP_FACTOR);
        let slices: Vec<_> = groups.iter().map(slice).collect();
        let is_joined =
            |a: &Option<Slice>, b: &Option<Slice>| a.zip(*b).is_some_and(|(a, b)| b.place - a.place <= longest_step);
        let lines = slices.chunk_by(is_joined).filter_map(|line| line.iter().copied().collect()).collect();
        Self { name, error: groups.iter().map(|group| group.columns[column].error).fold(0.0, f64::max), lines }
    }
}
