//! What to read, as the library's query.

use pyo3::prelude::*;
use shrink_ts::{DateOrder, LevelChoice, Moment, Query, Scalar, Span};

use crate::errors::{Result, invalid, parse};
use crate::types::Number;

#[derive(FromPyObject)]
pub(crate) struct Request {
    /// The levels, for all columns or for one, as the command takes them.
    error: Vec<String>,
    names: Vec<String>,
    numbers: Option<Vec<usize>>,
    rows: Option<(u64, u64)>,
    start: Option<String>,
    end: Option<String>,
    /// A column, its least wanted value, and the first that is too great.
    span: Option<(usize, Option<Number>, Option<Number>)>,
    zone: Option<String>,
    dates: Option<String>,
    keys: Option<(String, Vec<String>)>,
    by: Option<String>,
    missing: Vec<Number>,
    find_fills: bool,
}

impl Request {
    pub(crate) fn query(&self) -> Result<Query> {
        let mut query = Query::default();
        query.columns.clone_from(&self.names);
        query.column_numbers.clone_from(&self.numbers);
        query.levels = levels(&self.error)?;
        query.span =
            self.span.map(|(column, from, to)| Span::new(column, from.map(Scalar::from), to.map(Scalar::from)));
        query.rows = self.rows.map(|(first, stop)| first..stop);
        query.from = self.start.as_deref().map(|text| parse("start", text)).transpose()?;
        query.to = self.end.as_deref().map(|text| parse("end", text)).transpose()?;
        query.zone = self.zone.as_deref().map(|text| parse("zone", text)).transpose()?;
        query.dates = date_order(self.dates.as_deref())?;
        query.keys.clone_from(&self.keys);
        query.by.clone_from(&self.by);
        query.missing = self.missing.iter().copied().map(Scalar::from).collect();
        query.counts_fills = !self.find_fills;
        Ok(query)
    }
}

pub(crate) fn levels(error: &[String]) -> Result<Vec<LevelChoice>> {
    error.iter().map(|choice| Ok(choice.parse()?)).collect()
}

pub(crate) fn date_order(dates: Option<&str>) -> Result<Option<DateOrder>> {
    match dates {
        None => Ok(None),
        Some("day-first") => Ok(Some(DateOrder::DayFirst)),
        Some("month-first") => Ok(Some(DateOrder::MonthFirst)),
        Some(other) => Err(invalid(format_args!("dates must be \"day-first\" or \"month-first\", not {other:?}"))),
    }
}

/// Whether the library reads `text` as a time.
#[pyfunction]
pub(crate) fn is_moment(text: &str) -> bool {
    text.parse::<Moment>().is_ok()
}
