//! What a stored timestamp means.

use shrink_format::{Clock, Column, DataType, Scalar, Schema, TimeUnit};

use super::stored::cell::form::{Form, Kind};
use super::stored::description::Description;
use super::{DateOrder, Syntax, unstructured};
use crate::meaning::time::parts::{MICROSECONDS, TimePart, compose};
use crate::support::calendar::{DAY, date_of, days_of, digits_of};
use crate::{Error, Result};

/// What tells the time of a row: a column of timestamps, or several columns such as a year, a month and a day.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TimeAxis {
    /// The number of the column in the schema, or that of the first of several.
    pub column: usize,
    /// What its times count since 1970.
    pub unit: TimeUnit,
    /// With a zone, the times count from midnight UTC.
    pub zone: Option<String>,
    swaps: bool,
    is_time_of_day: bool,
    /// Empty if the column has the whole time. A part that is a timestamp has an axis of its own.
    parts: Vec<(usize, TimePart, Option<TimeAxis>)>,
}

/// The time of a file's rows, if they have one. That of a text source was chosen when it was read. Otherwise it is the
/// first column of timestamps.
///
/// # Errors
/// If the source's dates could be day-first or month-first and `order` does not say which, or if it was no table.
pub fn time_axis(schema: &Schema, order: Option<DateOrder>) -> Result<Option<TimeAxis>> {
    let Description { syntax, forms, time, .. } = Description::load(schema)?.unwrap_or_default();
    let of = |column: usize| TimeAxis::of(schema, column, forms.get(column), order);
    match time[..] {
        _ if syntax == Syntax::Unstructured => Err(unstructured::refusal().into_sentence()),
        [] => first_timestamps(schema, &forms).map_or(Ok(None), of),
        [(column, TimePart::Stamp)] => of(column),
        [(column, _), ..] => {
            let parts: Vec<_> = time.iter().map(|&(at, part)| Ok((at, part, of(at)?))).collect::<Result<_>>()?;
            let has_fraction = |(at, _, axis): &(usize, _, Option<TimeAxis>)| {
                forms[*at].kind == Kind::Decimal || axis.as_ref().is_some_and(|axis| axis.unit != TimeUnit::Second)
            };
            let has_date = |(_, part, axis): &(_, TimePart, Option<TimeAxis>)| {
                part.is_of_date() || axis.as_ref().is_some_and(|axis| !axis.is_time_of_day)
            };
            Ok(Some(TimeAxis {
                column,
                unit: if parts.iter().any(has_fraction) { TimeUnit::Microsecond } else { TimeUnit::Second },
                zone: None,
                swaps: false,
                is_time_of_day: !parts.iter().any(has_date),
                parts,
            }))
        }
    }
}

/// Times of day without a date come last.
pub(super) fn first_timestamps(schema: &Schema, forms: &[Form]) -> Option<usize> {
    let is_time = |column: &usize| matches!(schema.fields[*column].data_type, DataType::Timestamp { .. });
    (0..schema.fields.len()).filter(is_time).min_by_key(|&column| forms.get(column).is_some_and(Form::is_clock))
}

impl TimeAxis {
    /// `None` if the column holds no timestamps.
    pub(super) fn of(
        schema: &Schema,
        column: usize,
        form: Option<&Form>,
        order: Option<DateOrder>,
    ) -> Result<Option<Self>> {
        let field = &schema.fields[column];
        let DataType::Timestamp { unit, zone } = field.data_type.clone() else { return Ok(None) };
        let swaps = match (form.map(|form| form.kind), order) {
            (
                Some(Kind::Time { order: assumed, is_undecided: true, .. }),
                Some(given @ (DateOrder::DayFirst | DateOrder::MonthFirst)),
            ) => given.code() != assumed,
            (Some(kind), _) if kind.is_undecided() => {
                return Err(Error::Options(format!(
                    "the dates of column {:?} could be day-first or month-first: give --dates day-first or --dates month-first",
                    field.name
                )));
            }
            _ => false,
        };
        let is_time_of_day = form.is_some_and(Form::is_clock);
        Ok(Some(Self { column, unit, zone, swaps, is_time_of_day, parts: Vec::new() }))
    }

    /// The numbers of all the columns that make the time.
    pub fn columns(&self) -> Vec<usize> {
        if self.parts.is_empty() { vec![self.column] } else { self.parts.iter().map(|part| part.0).collect() }
    }

    /// Whether the rows have no date. Their times then count from midnight, as if on 1 January 1970.
    pub fn is_time_of_day(&self) -> bool {
        self.is_time_of_day
    }

    /// Whether stored values differ from the times that they stand for, and may be in another order.
    pub fn swaps(&self) -> bool {
        self.swaps
    }

    /// The clock for [`Selection::between`](crate::Selection::between), which tells the times that the values stand for.
    pub fn clock(&self) -> Clock {
        let axis = self.clone();
        if !self.parts.is_empty() {
            Clock::composed(self.columns(), move |values| axis.compose(values, Self::instant))
        } else if self.swaps {
            Clock::from(self.column).corrected(move |time| axis.instant(time))
        } else {
            Clock::from(self.column)
        }
    }

    /// The time of each row, from the columns of [`TimeAxis::columns`] as [`for_each_batch`](crate::for_each_batch)
    /// gives them. A row whose parts make no time is missing.
    pub fn times(&self, columns: &[Column]) -> Column {
        if let ([], [whole]) = (&self.parts[..], columns) {
            return whole.clone();
        }
        let numbers: Vec<_> = columns.iter().map(|column| column.values.to_f64()).collect();
        let time = |row: usize| {
            let value = |(column, numbers): (&Column, &Vec<f64>)| {
                numbers.get(row).filter(|_| !column.is_missing(row)).map(|&number| Scalar::Float(number))
            };
            self.compose(&columns.iter().zip(&numbers).map(value).collect::<Option<Vec<_>>>()?, |_, ticks| ticks)
        };
        let times: Vec<_> = (0..numbers.first().map_or(0, Vec::len)).map(time).collect();
        Column {
            missing: times.contains(&None).then(|| times.iter().map(Option::is_none).collect()),
            ..Column::new(times.iter().map(|time| time.unwrap_or(0)).collect::<Vec<_>>())
        }
    }

    /// `instant` gives the time that a part's timestamp stands for.
    fn compose(&self, values: &[Scalar], instant: fn(&Self, i64) -> i64) -> Option<i64> {
        let number = |((_, part, axis), value): (&(_, TimePart, Option<Self>), &Scalar)| match axis {
            Some(axis) => {
                (*part, instant(axis, value.to_f64() as i64) as f64 / 10_f64.powi(digits_of(axis.unit).into()))
            }
            None => (*part, value.to_f64()),
        };
        let time = compose(self.parts.iter().zip(values).map(number))?;
        Some(if self.unit == TimeUnit::Second { time.div_euclid(MICROSECONDS) } else { time })
    }

    /// The time that a stored timestamp stands for. Only [`TimeAxis::clock`] can tell a time of several columns.
    pub fn instant(&self, stored: i64) -> i64 {
        let day = DAY * 10_i64.pow(digits_of(self.unit).into());
        let swapped = || {
            let date = date_of(stored.div_euclid(day))?;
            // A date past the twelfth could be read in one way only, and stays.
            let other = jiff::civil::Date::new(date.year(), date.day(), date.month()).ok()?;
            stored.checked_add((days_of(other) - days_of(date)) * day)
        };
        if self.swaps { swapped().unwrap_or(stored) } else { stored }
    }
}
