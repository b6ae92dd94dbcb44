//! What a picture of a file shows: a panel for each column and key, over one axis of time or rows.
//!
//! The axis is cut into slices narrower than a pixel, and each is drawn from its least to its greatest value. So no
//! spike is lost, and memory does not grow with the file.

use std::collections::BTreeMap;
use std::num::NonZeroU64;
use std::ops::Range;

use anyhow::{Result, ensure};
use shrink_format::{Group, Grouping, Key, Reader, Selection};
use shrink_plot::{Arrangement, Axis, Panel, Plot, Spacing, Tick};
use shrink_table::time::Timeline;

use super::panel::panel;

const SLICES: i128 = 2000;

pub(super) struct Chart {
    /// Those of the keys that have a panel.
    pub(super) rows: u64,
    /// Whether some keys had no room.
    pub(super) is_cut_short: bool,
    panels: Vec<Panel>,
}

impl Chart {
    /// `rows` are those of `selection`.
    pub(super) fn read(
        reader: &mut Reader<'_>,
        selection: &Selection,
        rows: Range<u64>,
        timeline: Option<Timeline>,
        by: Option<usize>,
        most_panels: usize,
    ) -> Result<Self> {
        let times = timeline.as_ref().map(|it| reader.time_span(selection, &it.axis().clock())).transpose()?.flatten();
        let timeline = timeline.filter(|_| times.is_some());
        let last_row = i128::from(rows.end.min(reader.rows().unwrap_or(0))) - 1;
        let (first, last) = times.map_or((rows.start.into(), last_row), |times| times.into_inner());
        let width = NonZeroU64::new(((last - first).max(0) / SLICES + 1) as u64).unwrap_or(NonZeroU64::MIN);
        let grouping = match &timeline {
            Some(timeline) => Grouping::Time { clock: timeline.axis().clock(), width, origin: first as i64 },
            None => Grouping::Rows(width),
        };

        let mut slices_by_key: BTreeMap<Option<Key>, Vec<Group>> = BTreeMap::new();
        let mut is_cut_short = false;
        reader.for_each_group(selection, &grouping, by, |slice| {
            slices_by_key.entry(slice.key.clone()).or_default().push(slice);
            if slices_by_key.len() > most_panels {
                slices_by_key.pop_last();
                is_cut_short = true;
            }
            Ok::<(), shrink_format::Error>(())
        })?;
        ensure!(!slices_by_key.is_empty(), "there are no rows to plot");

        // Times are counted from the first, as an `f64` cannot hold the nanoseconds since 1970.
        let (origin, axis) = match &timeline {
            Some(timeline) => (first, time_axis(timeline, first as i64, last as i64)),
            None => {
                let start = first - first % i128::from(width.get());
                (0, Axis::new("row", Spacing::Whole(start as f64..last as f64)))
            }
        };
        let schema = reader.schema();
        let columns = selection.chosen(schema)?;
        let mut chart = Self { rows: 0, is_cut_short, panels: Vec::new() };
        for (key, slices) in &slices_by_key {
            // The rows of one key often leave the columns of other keys empty.
            let has_values = |at: &usize| key.is_none() || slices.iter().any(|slice| slice.columns[*at].count > 0);
            let mut shown: Vec<_> = (0..columns.len()).filter(has_values).collect();
            if shown.is_empty() {
                shown.push(0);
            }
            if chart.panels.len() + shown.len() > most_panels {
                chart.is_cut_short = true;
                break;
            }
            let of_key = by.zip(key.as_ref()).map(|(by, key)| format!(", {} {key}", schema.fields[by].name));
            chart.rows += slices.iter().map(|slice| slice.rows).sum::<u64>();
            chart.panels.extend(shown.into_iter().map(|at| {
                let mut panel = panel(&schema.fields[columns[at]], slices, at, origin, axis.clone());
                panel.title.extend(of_key.clone());
                panel
            }));
        }
        Ok(chart)
    }

    pub(super) fn to_plot(&self, title: &str) -> Plot {
        Plot {
            title: title.to_owned(),
            panels: self.panels.clone(),
            notes: Vec::new(),
            arrangement: Arrangement::Stack,
        }
    }
}

fn time_axis(timeline: &Timeline, first: i64, last: i64) -> Axis {
    let title = timeline.zone().map_or_else(|| "time".to_owned(), |zone| format!("time ({})", zone.name()));
    let labels = timeline.labels(first, last).into_iter();
    let ticks = labels.map(|label| Tick { place: label.offset, text: label.text, context: label.context });
    Axis::new(title, Spacing::Marked(0.0..last.abs_diff(first) as f64, ticks.collect()))
}
