//! The report of counts, extremes, means and sums.

use std::fmt::{self, Display};
use std::io::{self, Write};

use shrink_ts::{DataType, Estimate, Every, Figures, Group, Query, Scalar, Schema, Subject};

use super::lines::{JsonList, Lines, Table, json_text};
use super::{key_cell, key_heading, key_json};
use crate::message::printable;
use crate::number;

pub(super) struct Report<'a> {
    schema: &'a Schema,
    subject: &'a Subject,
    every: Option<Every>,
    /// Of the subject's columns, ready to be written.
    names: Vec<String>,
    /// Whether any of them can have NaN or infinities, and fill values.
    has_floats: bool,
    has_fills: bool,
}

impl<'a> Report<'a> {
    pub(super) fn new(
        schema: &'a Schema,
        subject: &'a Subject,
        query: &Query,
        every: Option<Every>,
        is_json: bool,
    ) -> Self {
        let escape = if is_json { json_text } else { printable };
        let fields = || subject.columns.iter().map(|&column| &schema.fields[column]);
        let names = subject.columns.iter().map(|&column| escape(&subject.names[column])).collect();
        let has_floats = fields().any(|field| matches!(field.data_type, DataType::F32 | DataType::F64));
        let has_stored_fills = fields().any(|field| !field.fills.is_empty() || !field.key_fills.is_empty());
        Self { schema, subject, every, names, has_floats, has_fills: has_stored_fills || !query.missing.is_empty() }
    }

    pub(super) fn lines<'o>(&self, is_json: bool, out: &'o mut dyn Write) -> Lines<'o> {
        if is_json {
            return Lines::Json(JsonList::new("groups", &self.subject.messages, out));
        }
        let key = key_heading(self.subject);
        let headings = ["start", &key, "column", "count", "missing", "nan/inf", "fills", "min", "max", "mean", "sum"];
        Lines::Table(Table::new(&headings, &["nan/inf", "fills"], "no rows", out))
    }

    pub(super) fn add(&self, lines: &mut Lines<'_>, group: &Group) -> io::Result<()> {
        let timeline = self.subject.timeline.as_ref().filter(|_| self.every.is_some_and(Every::is_time));
        let time = timeline.map(|timeline| timeline.show(group.start));
        let row = || self.every.map(|_| group.start.to_string());
        match lines {
            Lines::Json(list) => {
                let start = time.map(|time| json_text(&time)).or_else(row);
                self.write_json(start.as_deref().unwrap_or("null"), group, list.item()?)
            }
            Lines::Table(table) => {
                let start = time.or_else(row).unwrap_or_default();
                (0..group.columns.len()).try_for_each(|at| table.add(self.cells(&start, group, at)))
            }
        }
    }

    fn cells(&self, start: &str, group: &Group, at: usize) -> Vec<String> {
        let field = &self.schema.fields[self.subject.columns[at]];
        let figures = &group.columns[at];
        let count_if = |is_possible: bool, count: u64| if is_possible { count.to_string() } else { String::new() };
        let shown = match self.times(at, figures) {
            Some([first, last]) => [first, last, None, None],
            None => number::figures(figures, &field.data_type),
        };
        let mut cells = vec![
            start.to_owned(),
            key_cell(group.key.as_ref()),
            self.names[at].clone(),
            figures.count.to_string(),
            figures.missing.to_string(),
            count_if(self.has_floats, figures.non_finite),
            count_if(self.has_fills, figures.fills),
        ];
        cells.extend(shown.map(|cell| cell.unwrap_or_else(|| "-".to_owned())));
        cells
    }

    /// For a column of timestamps, the first and the last time, where its stored extremes are known to be those.
    fn times(&self, at: usize, figures: &Figures) -> Option<[Option<String>; 2]> {
        let column = self.subject.columns[at];
        if !matches!(self.schema.fields[column].data_type, DataType::Timestamp { .. }) {
            return None;
        }
        let timeline =
            self.subject.timeline.as_ref().filter(|it| it.axis().columns() == [column] && !it.axis().swaps());
        Some([figures.min, figures.max].map(|extreme| match extreme?.value {
            Scalar::Integer(ticks) => Some(timeline?.show(ticks)),
            Scalar::Float(_) => None,
        }))
    }

    fn write_json(&self, start: &str, group: &Group, out: &mut dyn Write) -> io::Result<()> {
        write!(out, r#"{{"start":{start},{}"rows":{},"columns":["#, key_json(group.key.as_ref()), group.rows)?;
        for (at, figures) in group.columns.iter().enumerate() {
            let Figures { count, missing, non_finite, fills, error, .. } = *figures;
            write!(out, r#"{}{{"name":{},"#, if at == 0 { "" } else { "," }, self.names[at])?;
            write!(out, r#""count":{count},"missing":{missing},"non_finite":{non_finite},"fills":{fills}"#)?;
            let times = self.times(at, figures);
            let estimates = [("min", figures.min), ("max", figures.max), ("mean", figures.mean), ("sum", figures.sum)];
            for (place, (name, estimate)) in estimates.into_iter().enumerate() {
                write!(out, r#","{name}":"#)?;
                match (times.as_ref().map(|times| times.get(place)), estimate) {
                    (Some(Some(Some(time))), _) => {
                        write!(out, r#"{{"value":"{time}","low":"{time}","high":"{time}"}}"#)
                    }
                    (None, Some(Estimate { value, low, high, .. })) => {
                        let [value, low, high] = [value, low, high].map(json_number);
                        write!(out, r#"{{"value":{value},"low":{low},"high":{high}}}"#)
                    }
                    _ => write!(out, "null"),
                }?;
            }
            write!(out, r#","exact":{}}}"#, error == 0.0)?;
        }
        write!(out, "]}}")
    }
}

fn json_number(number: Scalar) -> impl Display {
    fmt::from_fn(move |f| match number {
        Scalar::Integer(whole) => whole.fmt(f),
        Scalar::Float(float) => serde_json::Value::from(float).fmt(f),
    })
}
