//! The report of `--above` and `--below`.

use std::io::{self, Write};

use serde_json::json;
use shrink_format::{Reader, Scalar, Selection, Stretch, Threshold};

use super::Subject;
use super::lines::{write_json, write_table};
use crate::message::printable;

pub(super) fn find(
    mut reader: Reader<'_>,
    selection: &Selection,
    thresholds: &[Threshold],
    subject: &Subject,
) -> shrink_format::Result<Vec<(Threshold, Vec<Stretch>)>> {
    let clock = subject.timeline.as_ref().map(|timeline| timeline.axis.clock());
    thresholds
        .iter()
        .map(|&threshold| Ok((threshold, reader.crossings(selection, threshold, clock.as_ref())?)))
        .collect()
}

pub(super) fn write(
    subject: &Subject,
    found: &[(Threshold, Vec<Stretch>)],
    is_json: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let stretches = found.iter().flat_map(|(threshold, stretches)| {
        let side = if matches!(threshold, Threshold::Above(_)) { "above" } else { "below" };
        stretches.iter().map(move |stretch| {
            let times = [stretch.first_time, stretch.last_time].map(|time| match (time, &subject.timeline) {
                (Some(Scalar::Integer(ticks)), Some(timeline)) => Some(timeline.show(ticks)),
                _ => None,
            });
            (&subject.schema.fields[stretch.column].name, side, stretch, times)
        })
    });
    if is_json {
        let items = stretches.map(|(name, side, stretch, [first, last])| {
            json!({
                "column": name,
                "side": side,
                "rows": [stretch.rows.start, stretch.rows.end],
                "first_time": first,
                "last_time": last,
                "certain": stretch.is_certain,
            })
        });
        return write_json("stretches", items, out);
    }
    if found.iter().all(|(_, stretches)| stretches.is_empty()) {
        return writeln!(out, "no stretches");
    }
    let lines = stretches.map(|(name, side, stretch, times)| {
        let [first, last] = times.map(Option::unwrap_or_default);
        let verdict = if stretch.is_certain { "certain" } else { "uncertain" };
        [printable(name), side.to_owned(), format!("{:?}", stretch.rows), first, last, verdict.to_owned()]
    });
    write_table(["column", "side", "rows", "first", "last", "verdict"], lines, out)
}
