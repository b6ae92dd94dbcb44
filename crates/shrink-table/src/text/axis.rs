//! What a stored timestamp means.

use shrink_format::{Clock, DataType, Schema, TimeUnit};

use super::DateOrder;
use super::cell::form::{Form, Kind};
use super::cell::time::{DAY, date_of, days_of};
use super::description::Description;
use crate::{Error, Result};

/// A column of timestamps, and how to read it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TimeAxis {
    /// Its number in the schema.
    pub column: usize,
    /// What its values count since 1970.
    pub unit: TimeUnit,
    /// With a zone, the values count from midnight UTC.
    pub zone: Option<String>,
    swaps: bool,
}

/// The first column of timestamps, if there is one; times of day without a date come last.
///
/// Where the source's dates could be day-first or month-first, `order` must say which, or this is an error.
pub fn time_axis(schema: &Schema, order: Option<DateOrder>) -> Result<Option<TimeAxis>> {
    let forms = Description::load(schema)?.map(|description| description.forms).unwrap_or_default();
    let is_time = |column: &usize| matches!(schema.fields[*column].data_type, DataType::Timestamp { .. });
    let first =
        (0..schema.fields.len()).filter(is_time).min_by_key(|&column| forms.get(column).is_some_and(Form::is_clock));
    first.map_or(Ok(None), |column| TimeAxis::of(schema, column, forms.get(column), order))
}

pub(super) fn digits_of(unit: TimeUnit) -> u8 {
    match unit {
        TimeUnit::Second => 0,
        TimeUnit::Millisecond => 3,
        TimeUnit::Microsecond => 6,
        TimeUnit::Nanosecond => 9,
    }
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
        Ok(Some(Self { column, unit, zone, swaps }))
    }

    /// Whether stored values differ from the times that they stand for, and may be in another order.
    pub fn swaps(&self) -> bool {
        self.swaps
    }

    /// The clock for [`Selection::between`](crate::Selection::between), which tells the times that the values stand for.
    pub fn clock(&self) -> Clock {
        let (stored, axis) = (Clock::from(self.column), self.clone());
        if self.swaps { stored.corrected(move |time| axis.instant(time)) } else { stored }
    }

    /// The time that a stored value stands for.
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
