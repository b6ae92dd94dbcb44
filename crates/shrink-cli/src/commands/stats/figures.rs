//! The report of counts, extremes and means.

use std::io::{self, Write};

use serde_json::{Value, json};
use shrink_format::{DataType, Estimate, Figures, Group, Scalar};

use super::Subject;
use super::every::Every;
use super::lines::{write_json, write_table};
use crate::message::printable;
use crate::number;

/// Whether a figure is inexact in a column that has layers.
pub(super) fn could_be_narrower(subject: &Subject, groups: &[Group]) -> bool {
    let mut figures = groups.iter().flat_map(|group| group.columns.iter().zip(&subject.columns));
    figures.any(|(figures, &column)| figures.error > 0.0 && !subject.schema.fields[column].bounds.is_empty())
}

pub(super) fn write(
    subject: &Subject,
    every: Option<Every>,
    groups: &[Group],
    is_json: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let start_time = |group: &Group| every?.start_time(group.start, subject.timeline.as_ref()?);
    if is_json {
        let item = |group: &Group| {
            let start = every.map(|_| start_time(group).map_or_else(|| json!(group.start as i64), Value::from));
            let columns =
                subject.columns.iter().zip(&group.columns).map(|(&column, figures)| json(subject, column, figures));
            json!({"start": start, "rows": group.rows, "columns": columns.collect::<Vec<_>>()})
        };
        return write_json("groups", groups.iter().map(item), out);
    }
    if groups.is_empty() {
        return writeln!(out, "no rows");
    }
    let has_non_finite = groups.iter().flat_map(|group| &group.columns).any(|figures| figures.non_finite > 0);
    let lines = groups.iter().flat_map(|group| {
        let start = every.map(|_| start_time(group).unwrap_or_else(|| group.start.to_string())).unwrap_or_default();
        subject.columns.iter().zip(&group.columns).map(move |(&column, figures)| {
            let field = &subject.schema.fields[column];
            let show = |estimate: Option<Estimate>, data_type| estimate.map(|it| number::estimate(&it, data_type));
            let [min, max, mean] = match times(subject, column, figures) {
                Some([first, last]) => [first, last, None],
                None => [
                    show(figures.min, &field.data_type),
                    show(figures.max, &field.data_type),
                    show(figures.mean, &DataType::F64),
                ],
            }
            .map(|cell| cell.unwrap_or_else(|| "-".to_owned()));
            let [count, missing] = [figures.count, figures.missing].map(|count| count.to_string());
            let non_finite = if has_non_finite { figures.non_finite.to_string() } else { String::new() };
            [start.clone(), printable(&field.name), count, missing, non_finite, min, max, mean]
        })
    });
    write_table(["start", "column", "count", "missing", "nan/inf", "min", "max", "mean"], lines, out)
}

/// For a column of timestamps, the first and the last time, where its stored extremes are known to be those.
fn times(subject: &Subject, column: usize, figures: &Figures) -> Option<[Option<String>; 2]> {
    let timeline = subject.timeline.as_ref().filter(|it| it.axis.column == column && !it.axis.swaps());
    let show = |extreme: Option<Estimate>| match extreme?.value {
        Scalar::Integer(ticks) => Some(timeline?.show(ticks)),
        Scalar::Float(_) => None,
    };
    let holds_times = matches!(subject.schema.fields[column].data_type, DataType::Timestamp { .. });
    holds_times.then(|| [figures.min, figures.max].map(show))
}

fn json(subject: &Subject, column: usize, figures: &Figures) -> Value {
    let number = |number: Scalar| match number {
        Scalar::Integer(whole) => serde_json::Number::from_i128(whole).into(),
        Scalar::Float(float) => Value::from(float),
    };
    let interval = |it: Estimate| json!({"value": number(it.value), "low": number(it.low), "high": number(it.high)});
    let [min, max, mean] = match times(subject, column, figures) {
        Some(times) => {
            let [first, last] = times.map(|time| time.map(|time| json!({"value": time, "low": time, "high": time})));
            [first, last, None]
        }
        None => [figures.min, figures.max, figures.mean].map(|estimate| estimate.map(interval)),
    };
    json!({
        "name": subject.schema.fields[column].name,
        "count": figures.count,
        "missing": figures.missing,
        "non_finite": figures.non_finite,
        "min": min,
        "max": max,
        "mean": mean,
    })
}
