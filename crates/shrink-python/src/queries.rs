//! Statistics and threshold crossings, as lines of a table.

use pyo3::prelude::*;
use shrink_ts::{DataType, Estimate, Every, Key, Message, Schema, Setting, Subject, Threshold};

use crate::errors::{Result, parse};
use crate::request::Request;
use crate::source::Source;
use crate::types::{self, KeyValue, Number};
use crate::words::sentences;

/// The type and the zone of an answer's times if it has any, and what the user should know about it.
type Context = (Option<(&'static str, Option<String>)>, Vec<String>);

fn context(subject: &Subject, has_times: bool) -> Context {
    let times = subject.timeline.as_ref().filter(|_| has_times).map(|timeline| {
        let (dtype, _) = types::type_name(&DataType::Timestamp { unit: timeline.axis().unit, zone: None });
        (dtype, timeline.zone().map(|zone| zone.name().to_owned()))
    });
    let is_about_times =
        |message: &Message| message.advice().any(|it| matches!(it.setting, Setting::Dates | Setting::Zone));
    let notices: Vec<_> = subject.messages.iter().filter(|it| has_times || !is_about_times(it)).cloned().collect();
    (times, sentences(&notices))
}

fn key_value(key: Option<Key>, subject: &Subject, schema: &Schema) -> Option<KeyValue> {
    KeyValue::of(key?, &schema.fields[subject.by?].data_type)
}

/// The start of an interval, its key, a column's name, the counts, and the figures, each with its two limits.
type Figures = (i128, Option<KeyValue>, String, [u64; 5], [Option<[Number; 3]>; 4]);

#[pyfunction]
pub(crate) fn stats(
    py: Python<'_>,
    source: Source<'_>,
    request: Request,
    every: Option<&str>,
) -> PyResult<(Context, Vec<Figures>)> {
    source.read(py, |mut file| {
        let schema = file.schema().clone();
        let every: Option<Every> = every.map(|text| parse("every", text)).transpose()?;
        let mut query = request.query()?;
        if every.is_none() && query.by.is_none() {
            // Times and text have no figures that would fit in a frame's columns of numbers.
            query.column_numbers = Some(query.value_columns(&schema, &[])?);
        }
        let stats = file.stats(&query, every)?;
        let subject = &stats.subject().clone();
        let limits = |estimate: Estimate| [estimate.value, estimate.low, estimate.high].map(Number::from);
        let mut lines = Vec::new();
        stats.for_each(|group| -> Result<()> {
            let key = key_value(group.key, subject, &schema);
            for (&column, figures) in subject.columns.iter().zip(group.columns) {
                let counts = [group.rows, figures.count, figures.missing, figures.non_finite, figures.fills];
                let estimates = [figures.min, figures.max, figures.mean, figures.sum].map(|figure| figure.map(limits));
                lines.push((group.start, key.clone(), subject.names[column].clone(), counts, estimates));
            }
            Ok(())
        })?;
        Ok((context(subject, every.is_some_and(Every::is_time)), lines))
    })
}

/// The column's name, the key, the side, the first row, the row after the last, the count of rows, the first and the
/// last time, and whether it is certain.
type Stretch = (String, Option<KeyValue>, &'static str, u64, u64, u64, Option<Number>, Option<Number>, bool);

#[pyfunction]
pub(crate) fn crossings(
    py: Python<'_>,
    source: Source<'_>,
    request: Request,
    above: Option<Number>,
    below: Option<Number>,
) -> PyResult<(Context, Vec<Stretch>)> {
    let above = above.map(|limit| Threshold::Above(limit.into()));
    let below = below.map(|limit| Threshold::Below(limit.into()));
    let thresholds: Vec<_> = above.into_iter().chain(below).collect();
    source.read(py, |mut file| {
        let schema = file.schema().clone();
        let crossings = file.crossings(&request.query()?, &thresholds)?;
        let subject = &crossings.subject().clone();
        let mut lines = Vec::new();
        crossings.for_each(|threshold, stretch| -> Result<()> {
            lines.push((
                subject.names[stretch.column].clone(),
                key_value(stretch.key, subject, &schema),
                if matches!(threshold, Threshold::Above(_)) { "above" } else { "below" },
                stretch.rows.start,
                stretch.rows.end,
                stretch.count,
                stretch.first_time.map(Number::from),
                stretch.last_time.map(Number::from),
                stretch.is_certain,
            ));
            Ok(())
        })?;
        Ok((context(subject, true), lines))
    })
}
