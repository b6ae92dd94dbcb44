//! What to read, as the library's query.

use pyo3::prelude::*;
use shrink_format::{Clock, Level, Reader, Scalar, Selection};
use shrink_table::query::Query;
use shrink_table::time::Moment;
use shrink_table::{DateOrder, LevelChoice};

use crate::errors::{Result, invalid, parse};
use crate::types::Number;

#[derive(FromPyObject)]
pub(crate) struct Request {
    /// The levels, for all columns or for one, as the command takes them.
    pub(crate) error: Vec<String>,
    names: Vec<String>,
    pub(crate) numbers: Option<Vec<usize>>,
    rows: Option<(u64, u64)>,
    start: Option<String>,
    end: Option<String>,
    /// A column, its least wanted value, and the first that is too great.
    span: Option<(usize, Option<Number>, Option<Number>)>,
    zone: Option<String>,
    dates: Option<String>,
    keys: Option<(String, Vec<String>)>,
    by: Option<String>,
}

impl Request {
    /// Without the levels, and without `numbers` and `span`, which only tables have.
    pub(crate) fn query(&self) -> Result<Query> {
        let mut query = Query::default();
        query.columns.clone_from(&self.names);
        query.rows = self.rows.map(|(first, stop)| first..stop);
        query.from = self.start.as_deref().map(|text| parse("start", text)).transpose()?;
        query.to = self.end.as_deref().map(|text| parse("end", text)).transpose()?;
        query.zone = self.zone.as_deref().map(|text| parse("zone", text)).transpose()?;
        query.dates = date_order(self.dates.as_deref())?;
        query.keys.clone_from(&self.keys);
        query.by.clone_from(&self.by);
        Ok(query)
    }

    /// For figures and stretches, which have one level for all columns.
    pub(crate) fn question(&self) -> Result<Query> {
        let mut query = self.query()?;
        query.level = match &self.error[..] {
            [] => Level::Finest,
            [level] => level.parse()?,
            _ => return Err(invalid("give one error for all columns")),
        };
        Ok(query)
    }

    /// The rows of a table. As in a slice, there are none if the start is after the end.
    pub(crate) fn selection(&self, reader: &mut Reader<'_>) -> Result<Selection> {
        let query = self.query()?;
        let selection = query.selection(reader).or_else(|error| {
            let mut swapped = query.clone();
            std::mem::swap(&mut swapped.from, &mut swapped.to);
            swapped.selection(reader).map(|selection| selection.rows(0..0)).map_err(|_| error)
        })?;
        let selection = at_levels(selection, &self.error, reader)?;
        let Some((column, from, to)) = self.span else { return Ok(selection) };
        Ok(selection.between(Clock::from(column), from.map(Scalar::from), to.map(Scalar::from)))
    }
}

/// One for each of the file's columns.
pub(crate) fn levels(error: &[String], reader: &mut Reader<'_>) -> Result<Vec<Level>> {
    LevelChoice::resolve(&error.iter().map(|choice| choice.parse()).collect::<Result<Vec<_>>>()?, reader)
}

pub(crate) fn at_levels(selection: Selection, error: &[String], reader: &mut Reader<'_>) -> Result<Selection> {
    let levels = levels(error, reader)?.into_iter().enumerate();
    Ok(levels.fold(selection, |selection, (column, level)| selection.column_level(column, level)))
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
