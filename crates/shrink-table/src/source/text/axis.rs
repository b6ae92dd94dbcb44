//! What the stored values of a file's time mean.

use shrink_format::{Clock, Column, DataType, Schema, TimeUnit, Values};

use super::stored::cell::form::{Form, Kind, Reading};
use super::stored::description::Description;
use super::stored::encoding::Encoding;
use super::stored::time::{self, StoredTime, TimeSpelling};
use super::{DateOrder, Syntax, is_source_of, unstructured};
use crate::Result;
use crate::meaning::head::readings;
use crate::meaning::time::Parts;
use crate::meaning::time::parts::{MICROSECONDS, TimePart, compose};
use crate::support::calendar::{DAY, date_of, days_of, digits_of, unit_of};
use crate::support::fault::Cause;
use crate::support::message::{Setting, message};

/// An `f64` that counts seconds since 1970 is no finer than this.
const FLOAT_DIGITS: u8 = 6;

/// What tells the time of a row: a column of timestamps, text or numbers that spell them, or several columns such as a
/// year, a month and a day.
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
    /// Whether a row that lacks some parts takes them from the rows around it.
    borrows: bool,
    ticks: Ticks,
    /// The bits of each `f64` that stands for no value in the column of an axis, or in any of its parts.
    fills: Vec<u64>,
}

/// How the stored values become counts of an axis's unit.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Ticks {
    /// They are such counts.
    Stored,
    /// They are floats, and count so many places of a second fewer.
    Scaled { digits: u8 },
    /// They are read as cells of text.
    Written(Box<Form>),
    /// They are parts. One that is a stamp has an axis of its own.
    Composed(Vec<(usize, TimePart, Option<TimeAxis>)>),
}

/// The time of a file's rows, if they have one. It was chosen when the file was made.
///
/// # Errors
/// If the source's dates could be day-first or month-first and `order` does not say which, or if it was no table.
pub(crate) fn time_axis(schema: &Schema, order: Option<DateOrder>) -> Result<Option<TimeAxis>> {
    let description = Description::load(schema)?.unwrap_or_default();
    if description.syntax == Syntax::Unstructured {
        return Err(unstructured::refusal());
    }
    let of =
        |column: usize, spelling| TimeAxis::spelled(schema, column, spelling, description.forms.get(column), order);
    let time = stored_time(schema, &description)?;
    match time[..] {
        [] => Ok(None),
        [(column, TimePart::Stamp, spelling)] => Ok(of(column, spelling)?.map(|axis| {
            // The other kinds of line have no cell in a column that belongs to one.
            let is_of_one_kind = description.syntax == Syntax::Tagged && schema.fields[column].name.contains('.');
            TimeAxis { borrows: is_of_one_kind, ..axis }
        })),
        _ => {
            let parts = time.iter().map(|&(column, part, spelling)| Ok((column, part, of(column, spelling)?)));
            let axis = TimeAxis::composed(schema, parts.collect::<Result<_>>()?);
            Ok(Some(TimeAxis { borrows: matches!(description.syntax, Syntax::Nmea | Syntax::Tagged), ..axis }))
        }
    }
}

/// The columns that tell a file's time.
pub(crate) fn time_parts(schema: &Schema) -> Result<Parts> {
    let time = stored_time(schema, &Description::load(schema)?.unwrap_or_default())?;
    Ok(time.into_iter().map(|(column, part, _)| (column, part)).collect())
}

/// A file says its time in its header, or else in its description of text. If neither does, it is the first timestamps.
pub(super) fn stored_time(schema: &Schema, description: &Description) -> Result<StoredTime> {
    let typed = |(column, part)| (column, part, TimeSpelling::Typed);
    Ok(match time::load(schema)? {
        Some(time) => time,
        None if description.time.is_empty() => {
            timestamps(schema, &description.forms).into_iter().take(1).map(|at| typed((at, TimePart::Stamp))).collect()
        }
        None => description.time.iter().copied().map(typed).collect(),
    })
}

/// The columns of timestamps. Times of day without a date come last.
pub(super) fn timestamps(schema: &Schema, forms: &[Form]) -> Vec<usize> {
    let is_time = |column: &usize| matches!(schema.fields[*column].data_type, DataType::Timestamp { .. });
    let mut columns: Vec<_> = (0..schema.fields.len()).filter(is_time).collect();
    columns.sort_by_key(|&column| forms.get(column).is_some_and(Form::is_clock));
    columns
}

/// Text has made the user's missing values missing cells, and its own fills are guesses about one column alone.
fn fills_of(schema: &Schema, columns: impl IntoIterator<Item = usize>) -> Vec<u64> {
    let fields = columns.into_iter().filter(|_| !is_source_of(schema)).map(|column| &schema.fields[column]);
    fields.flat_map(|field| &field.fills).map(|fill| fill.to_f64().to_bits()).collect()
}

/// For a column whose dates may be day-first or month-first, the order that the user gives.
fn settled_order(name: &str, form: &Form, order: Option<DateOrder>) -> Result<Option<u8>> {
    match order {
        _ if !form.kind.is_undecided() => Ok(None),
        Some(given @ (DateOrder::DayFirst | DateOrder::MonthFirst)) => Ok(Some(given.code())),
        _ => {
            let doubt = format!("the dates of column {name:?} could be day-first or month-first: give ");
            let [day, month] = ["day-first", "month-first"].map(|order| Setting::Dates.set_to(order));
            Err(Cause::Ambiguous.with(message![doubt, day, " or ", month]).in_column(name).into())
        }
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
        let given = form.map(|form| settled_order(&field.name, form, order)).transpose()?.flatten();
        let swaps = match form.map(|form| form.kind) {
            Some(Kind::Time { order: assumed, .. }) => given.is_some_and(|given| given != assumed),
            _ => false,
        };
        let is_time_of_day = form.is_some_and(Form::is_clock);
        Ok(Some(Self {
            column,
            unit,
            zone,
            swaps,
            is_time_of_day,
            borrows: false,
            ticks: Ticks::Stored,
            fills: Vec::new(),
        }))
    }

    /// `None` if the column holds plain numbers. `form` is its own, if the source was text.
    pub(super) fn spelled(
        schema: &Schema,
        column: usize,
        spelling: TimeSpelling,
        form: Option<&Form>,
        order: Option<DateOrder>,
    ) -> Result<Option<Self>> {
        let field = &schema.fields[column];
        let counted = |digits: u8, is_time_of_day: bool| {
            let is_float = matches!(field.data_type, DataType::F64 | DataType::F32);
            let finest = if is_float { digits.max(FLOAT_DIGITS) } else { digits };
            let ticks = if is_float { Ticks::Scaled { digits: finest - digits } } else { Ticks::Stored };
            let zone = (!is_time_of_day).then(|| "UTC".to_owned());
            unit_of(finest).map(|unit| Self {
                column,
                unit,
                zone,
                swaps: false,
                is_time_of_day,
                borrows: false,
                ticks,
                fills: fills_of(schema, [column]),
            })
        };
        Ok(match (spelling, spelling.form()) {
            (TimeSpelling::Count { digits }, _) => counted(digits, false),
            (TimeSpelling::TimeOfDay { digits }, _) => counted(digits, true),
            (_, None) => Self::of(schema, column, form, order)?,
            (_, Some(mut written)) => {
                if let (Some(given), Kind::Time { order, .. }) =
                    (settled_order(&field.name, &written, order)?, &mut written.kind)
                {
                    *order = given;
                }
                let Some(DataType::Timestamp { unit, zone }) = written.data_type() else { return Ok(None) };
                let is_time_of_day = written.is_clock();
                Some(Self {
                    column,
                    unit,
                    zone,
                    swaps: false,
                    is_time_of_day,
                    borrows: false,
                    ticks: Ticks::Written(written.into()),
                    fills: fills_of(schema, [column]),
                })
            }
        })
    }

    fn composed(schema: &Schema, parts: Vec<(usize, TimePart, Option<Self>)>) -> Self {
        let has_fraction = |(column, _, axis): &(usize, _, Option<Self>)| match axis {
            Some(axis) => axis.unit != TimeUnit::Second,
            None => matches!(schema.fields[*column].data_type, DataType::F64 | DataType::F32),
        };
        let has_date = |(_, part, axis): &(_, TimePart, Option<Self>)| {
            part.is_of_date() || axis.as_ref().is_some_and(|axis| !axis.is_time_of_day)
        };
        Self {
            column: parts[0].0,
            unit: if parts.iter().any(has_fraction) { TimeUnit::Microsecond } else { TimeUnit::Second },
            zone: None,
            swaps: false,
            borrows: false,
            is_time_of_day: !parts.iter().any(has_date),
            fills: fills_of(schema, parts.iter().map(|part| part.0)),
            ticks: Ticks::Composed(parts),
        }
    }

    /// The numbers of all the columns that make the time.
    pub fn columns(&self) -> Vec<usize> {
        match &self.ticks {
            Ticks::Composed(parts) => parts.iter().map(|part| part.0).collect(),
            _ => vec![self.column],
        }
    }

    /// Whether the rows have no date. Their times then count from midnight, as if on 1 January 1970.
    pub fn is_time_of_day(&self) -> bool {
        self.is_time_of_day
    }

    /// False if the times are the stored values of one column, and a row lacks one just where that is missing.
    pub(crate) fn is_computed(&self) -> bool {
        self.ticks != Ticks::Stored || self.borrows || !self.fills.is_empty()
    }

    /// Whether stored values differ from the times that they stand for, and may be in another order.
    pub fn swaps(&self) -> bool {
        self.swaps
    }

    /// The clock for [`Selection::between`](crate::Selection::between), which tells the times that the values stand for.
    pub fn clock(&self) -> Clock {
        let axis = self.clone();
        match self.ticks {
            Ticks::Stored if self.swaps && !self.is_computed() => {
                Clock::from(self.column).corrected(move |time| axis.instant(time))
            }
            Ticks::Stored if !self.is_computed() => Clock::from(self.column),
            _ => Clock::computed(self.columns(), move |columns| axis.ticks_of(columns, Self::instant)),
        }
    }

    /// The time of each row, from the columns of [`TimeAxis::columns`] as [`for_each_batch`](crate::for_each_batch)
    /// gives them. A row whose parts make no time is missing.
    pub fn times(&self, columns: &[Column]) -> Column {
        if let (Ticks::Stored, [whole @ Column { values: Values::I64(_), .. }]) = (&self.ticks, columns)
            && !self.is_computed()
        {
            return whole.clone();
        }
        let times = self.ticks_of(&Vec::from_iter(columns), |_, ticks| ticks);
        Column {
            missing: times.contains(&None).then(|| times.iter().map(Option::is_none).collect()),
            ..Column::new(times.iter().map(|time| time.unwrap_or(0)).collect::<Vec<_>>())
        }
    }

    /// The time of each row in seconds, from the stored values of an axis that has one column.
    pub(super) fn seconds(&self, column: &Column, instant: fn(&Self, i64) -> i64) -> Vec<Option<f64>> {
        let per_second = 10_f64.powi(digits_of(self.unit).into());
        self.ticks_of(&[column], instant).into_iter().map(|ticks| Some(ticks? as f64 / per_second)).collect()
    }

    /// `instant` gives the time that a stored timestamp stands for.
    pub(crate) fn ticks_of(&self, columns: &[&Column], instant: fn(&Self, i64) -> i64) -> Vec<Option<i64>> {
        let Some(&first) = columns.first() else { return Vec::new() };
        let present = |row: usize| !first.is_missing(row);
        let mut times = match (&self.ticks, &first.values) {
            (Ticks::Composed(parts), _) => self.compose(parts, columns, instant),
            (Ticks::Written(form), _) => read_written(form, first),
            (Ticks::Stored, Values::I64(ticks)) => {
                let mut times: Vec<_> =
                    (0..ticks.len()).map(|row| present(row).then(|| instant(self, ticks[row]))).collect();
                if self.borrows {
                    borrow_times(&mut times, &[]);
                }
                times
            }
            (Ticks::Stored, _) => scaled(first, 0),
            (&Ticks::Scaled { digits }, _) => scaled(first, digits),
        };
        for column in columns.iter().filter(|it| !self.fills.is_empty() && !matches!(it.values, Values::Text(_))) {
            for (time, number) in times.iter_mut().zip(column.values.to_f64()) {
                *time = time.filter(|_| !self.fills.contains(&number.to_bits()));
            }
        }
        times
    }

    fn compose(
        &self,
        parts: &[(usize, TimePart, Option<Self>)],
        columns: &[&Column],
        instant: fn(&Self, i64) -> i64,
    ) -> Vec<Option<i64>> {
        let numbers_of = |((_, _, axis), column): (&(_, _, Option<Self>), &&Column)| match axis {
            Some(axis) => axis.seconds(column, instant),
            None => readings(column, &[]).iter().map(|&number| number.is_finite().then_some(number)).collect(),
        };
        let numbers: Vec<Vec<_>> = parts.iter().zip(columns).map(numbers_of).collect();
        let of_parts = |is_wanted: fn(TimePart) -> bool| {
            let wanted = parts.iter().map(|part| part.1).zip(&numbers).filter(|&(part, _)| is_wanted(part));
            let of_row = |row: usize| {
                let values = wanted.clone().map(|(part, numbers)| Some((part, numbers.get(row).copied().flatten()?)));
                let is_whole = numbers.len() == parts.len() && values.clone().all(|value| value.is_some());
                compose(values.flatten()).filter(|_| is_whole)
            };
            (0..numbers[0].len()).map(of_row).collect::<Vec<_>>()
        };
        let mut times = of_parts(|_| true);
        if self.borrows {
            borrow_times(&mut times, &of_parts(|part| !part.is_of_date()));
        }
        let in_unit = |time: i64| if self.unit == TimeUnit::Second { time.div_euclid(MICROSECONDS) } else { time };
        times.into_iter().map(|time| time.map(in_unit)).collect()
    }

    /// The time that a stored timestamp stands for. Only [`TimeAxis::clock`] can tell a time of other values.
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

/// Gives a row that has only its time of day the date which brings it nearest to the last whole time, and a row without
/// either the time of the row before. The first rows go by the first whole time. Times of day are in microseconds.
fn borrow_times(times: &mut [Option<i64>], times_of_day: &[Option<i64>]) {
    const WHOLE_DAY: i64 = DAY * MICROSECONDS;
    let Some(mut last) = times.iter().find_map(|time| *time) else { return };
    for (row, time) in times.iter_mut().enumerate() {
        let time_of_day = times_of_day.get(row).copied().flatten();
        let later = time_of_day.map_or(0, |own| (own - last + WHOLE_DAY / 2).rem_euclid(WHOLE_DAY) - WHOLE_DAY / 2);
        last = *time.get_or_insert(last + later);
    }
}

/// Numbers times a power of ten, to the nearest integer.
fn scaled(column: &Column, digits: u8) -> Vec<Option<i64>> {
    let factor = 10_f64.powi(digits.into());
    let ticks = |number: &f64| Some((number * factor).round()).filter(|ticks| ticks.abs() < i64::MAX as f64);
    readings(column, &[]).iter().map(|number| ticks(number).map(|ticks| ticks as i64)).collect()
}

/// A value that is no time of this form gives none, as a stray cell does.
fn read_written(form: &Form, column: &Column) -> Vec<Option<i64>> {
    let read = |cell: &str| match form.read(cell.as_bytes(), Encoding::UTF_8) {
        Reading::Value(value, _) => i64::try_from(value.to_whole()).ok(),
        _ => None,
    };
    let Values::Text(text) = &column.values else {
        return readings(column, &[]).iter().map(|number| read(&number.to_string())).collect();
    };
    let of_entries: Vec<_> = text.dictionary.iter().map(|entry| read(entry)).collect();
    let of_row =
        |(row, &id): (usize, &u32)| of_entries.get(id as usize).filter(|_| !column.is_missing(row)).copied()?;
    text.ids.iter().enumerate().map(of_row).collect()
}
