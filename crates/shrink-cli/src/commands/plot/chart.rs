//! The picture of an overview: a panel for each strip, over one axis.

use shrink_plot::{Arrangement, Axis, Plot, Spacing, Tick};
use shrink_ts::{Abscissa, Overview, Schema, Strip, Timeline};

use super::panel::panel;

pub(super) fn plot(overview: &Overview, schema: &Schema, title: &str) -> Plot {
    let (first, last) = overview.extent.clone().into_inner();
    // Times are counted from the first, as an `f64` cannot hold the nanoseconds since 1970.
    let (origin, axis) = match (overview.abscissa, &overview.subject.timeline) {
        (Abscissa::Time, Some(timeline)) => (first, time_axis(timeline, first as i64, last as i64)),
        _ => (0, Axis::new("row", Spacing::Whole(first as f64..last as f64))),
    };
    let panel_of = |strip: &Strip| {
        let mut panel = panel(&schema.fields[strip.column], &strip.slices, origin, axis.clone());
        let key = overview.subject.by.zip(strip.key.as_ref());
        panel.title.extend(key.map(|(by, key)| format!(", {} {key}", schema.fields[by].name)));
        panel
    };
    let panels = overview.strips.iter().map(panel_of).collect();
    Plot { title: title.to_owned(), panels, notes: Vec::new(), arrangement: Arrangement::Stack }
}

fn time_axis(timeline: &Timeline, first: i64, last: i64) -> Axis {
    let title = timeline.zone().map_or_else(|| "time".to_owned(), |zone| format!("time ({})", zone.name()));
    let labels = timeline.labels(first, last).into_iter();
    let ticks = labels.map(|label| Tick { place: label.offset, text: label.text, context: label.context });
    Axis::new(title, Spacing::Marked(0.0..last.abs_diff(first) as f64, ticks.collect()))
}
