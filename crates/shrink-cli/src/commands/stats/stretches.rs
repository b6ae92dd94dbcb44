//! The report of `--above` and `--below`.

use std::io::{self, Write};

use shrink_ts::{Scalar, Stretch, Subject, Threshold};

use super::lines::{JsonList, Lines, Table, json_text};
use super::{key_cell, key_heading, key_json};
use crate::message::printable;

pub(super) fn lines<'a>(subject: &Subject, is_json: bool, out: &'a mut dyn Write) -> Lines<'a> {
    if is_json {
        return Lines::Json(JsonList::new("stretches", &subject.messages, out));
    }
    let headings = [&key_heading(subject), "column", "side", "rows", "count", "first", "last", "verdict"];
    Lines::Table(Table::new(&headings, &[], "no stretches", out))
}

pub(super) fn add(lines: &mut Lines<'_>, subject: &Subject, threshold: Threshold, stretch: &Stretch) -> io::Result<()> {
    let Stretch { rows, count, is_certain, .. } = stretch;
    let key = stretch.key.as_ref();
    let name = &subject.names[stretch.column];
    let side = if matches!(threshold, Threshold::Above(_)) { "above" } else { "below" };
    let times = [stretch.first_time, stretch.last_time].map(|time| match (time, &subject.timeline) {
        (Some(Scalar::Integer(ticks)), Some(timeline)) => Some(timeline.show(ticks)),
        _ => None,
    });
    match lines {
        Lines::Json(list) => {
            let [first, last] = times.map(|time| time.map_or_else(|| "null".to_owned(), |time| json_text(&time)));
            let out = list.item()?;
            write!(out, r#"{{{}"certain":{is_certain},"column":{},"count":{count},"#, key_json(key), json_text(name))?;
            write!(out, r#""first_time":{first},"last_time":{last},"#)?;
            write!(out, r#""rows":[{},{}],"side":"{side}"}}"#, rows.start, rows.end)
        }
        Lines::Table(table) => {
            // Without times the columns are blank, and so left out.
            let unknown = if subject.timeline.is_some() { "-" } else { "" };
            let [first, last] = times.map(|time| time.unwrap_or_else(|| unknown.to_owned()));
            // Without keys, the range of rows tells their number.
            let count = key.map_or_else(String::new, |_| count.to_string());
            let verdict = if *is_certain { "certain" } else { "uncertain" }.to_owned();
            table.add(vec![
                key_cell(key),
                printable(name),
                side.to_owned(),
                format!("{rows:?}"),
                count,
                first,
                last,
                verdict,
            ])
        }
    }
}
