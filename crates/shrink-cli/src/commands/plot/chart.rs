//! The picture of an overview: a panel for each strip, over one axis.

use shrink_plot::{Arrangement, Axis, Plot, Spacing, Tick};
use shrink_ts::{Abscissa, Overview, Schema, Strip, Timeline};

use super::panel::panel;

pub(super) fn plot(overview: &Overview, schema: &Schema, title: &str) -> Plot {
    let (first, last) = overview.extent.clone().into_inner();
    let names = &overview.subject.names;
    let (origin, places_per_unit, axis) = match (overview.abscissa, &overview.subject.timeline) {
        // Times are counted from the first, as an `f64` cannot hold the nanoseconds since 1970.
        (Abscissa::Time, Some(timeline)) => (first, 1.0, time_axis(timeline, first as i64, last as i64)),
        (Abscissa::Elapsed { column, places_per_unit, .. }, _) => {
            let ends = first as f64 / places_per_unit..last as f64 / places_per_unit;
            (0, places_per_unit, Axis::new(&names[column], Spacing::Between(ends)))
        }
        _ => (0, 1.0, Axis::new("row", Spacing::Whole(first as f64..last as f64))),
    };
    let x_of = |place: i128| (place - origin) as f64 / places_per_unit;
    let panel_of = |strip: &Strip| {
        let is_pointwise = schema.fields[strip.column].pointwise;
        let mut panel = panel(&names[strip.column], is_pointwise, &strip.slices, x_of, axis.clone());
        let key = overview.subject.by.zip(strip.key.as_ref());
        panel.title.extend(key.map(|(by, key)| format!(", {} {key}", names[by])));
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
