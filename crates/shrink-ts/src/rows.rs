//! A file's values, for a program.

use std::ops::{Bound, RangeBounds};
use std::time::{Duration, SystemTime};

use shrink_format::{Batch, Column, TimeUnit, Values};
use shrink_table::query::{Query, check_values};
use shrink_table::time::Moment;
use shrink_table::{Cause, Message, TimeAxis, typed};

use crate::answers::Visit;
use crate::error::{About, Error, Result};
use crate::file::File;

/// One column of numbers, with the time of each row.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Series {
    /// `None` for a row that has no time. Times without a zone are given as if they were in UTC.
    pub times: Vec<Option<SystemTime>>,
    /// Each is the nearest `f64`, or NaN where the cell is missing. A fill value such as -9999 stays as it is.
    pub values: Vec<f64>,
    /// The guesses that the values rest on, and what they lack of the source.
    pub notices: Vec<Message>,
}

impl File<'_> {
    /// Reads the column of this name, as accurately as the file has it, in the rows whose time is in the range.
    ///
    /// The range is `..`, `from..`, `..to` or `from..to`, and its ends are written as a [`Moment`] is. For more choices,
    /// and for types other than `f64`, see [`File::for_each_batch`].
    ///
    /// # Errors
    ///
    /// If the file has no such column of numbers, or no times for the range, or is damaged.
    pub fn series<'t>(&mut self, column: &str, times: impl RangeBounds<&'t str>) -> Result<Series> {
        let mut query = Query::default();
        query.columns = vec![column.to_owned()];
        (query.from, query.to) = match (times.start_bound(), times.end_bound()) {
            (Bound::Excluded(_), _) | (_, Bound::Included(_)) => {
                return Err(Error::new(Cause::BadSetting, "a range of time includes its start, and not its end"));
            }
            (from, to) => (moment(from)?, moment(to)?),
        };
        self.with_reader(|reader| {
            let selection = typed::selection(reader, &query)?;
            let schema = reader.schema();
            let chosen = selection.chosen(schema)?;
            check_values(schema, &chosen)?;
            let [own] = chosen[..] else { return Err(Error::new(Cause::BadSetting, "a series has one column")) };
            let timeline = typed::timeline(reader, &query)?;
            let axis = timeline.as_ref().map(|timeline| timeline.axis());
            let selection = selection.columns([own].into_iter().chain(axis.into_iter().flat_map(TimeAxis::columns)));
            let mut series = Series::default();
            series.notices = typed::for_each_batch(reader, &selection, None, |batch| {
                series.add(&batch.columns[0], axis, &batch.columns[1..]);
                Ok(())
            })?;
            Ok(series)
        })
    }

    /// Hands over the rows and columns of `query`, a chunk at a time and in their own types. `visit` may keep what it
    /// takes out of a batch. Returns the guesses that the values rest on, and what they lack of the source.
    ///
    /// # Errors
    ///
    /// The first error of `visit`, or if the query does not fit the file, or the file is damaged.
    pub fn for_each_batch<E: From<Error>>(
        &mut self,
        query: &Query,
        mut visit: impl FnMut(&mut Batch) -> Result<(), E>,
    ) -> Result<Vec<Message>, E> {
        let selection = self.with_reader(|reader| typed::selection(reader, query))?;
        let mut outcome = Visit::default();
        let done = typed::for_each_batch(&mut self.reader, &selection, query.dates, |batch| outcome.note(visit(batch)));
        outcome.or(done.about(self.origin.name()))
    }
}

fn moment(limit: Bound<&&str>) -> Result<Option<Moment>> {
    let (Bound::Included(text) | Bound::Excluded(text)) = limit else { return Ok(None) };
    text.parse().map(Some).map_err(|usage| Error::new(Cause::BadSetting, format!("{text:?} is not a time: {usage}")))
}

impl Series {
    fn add(&mut self, column: &Column, axis: Option<&TimeAxis>, time_columns: &[Column]) {
        let numbers = column.values.to_f64().into_iter().enumerate();
        self.values.extend(numbers.map(|(row, number)| if column.is_missing(row) { f64::NAN } else { number }));
        if let Some(axis) = axis
            && let ref times @ Column { values: Values::I64(ref ticks), .. } = axis.times(time_columns)
        {
            let time = |(row, &ticks): (usize, &i64)| system_time(ticks, axis.unit).filter(|_| !times.is_missing(row));
            self.times.extend(ticks.iter().enumerate().map(time));
        }
        self.times.resize(self.values.len(), None);
    }
}

fn system_time(ticks: i64, unit: TimeUnit) -> Option<SystemTime> {
    let duration_of = match unit {
        TimeUnit::Second => Duration::from_secs,
        TimeUnit::Millisecond => Duration::from_millis,
        TimeUnit::Microsecond => Duration::from_micros,
        TimeUnit::Nanosecond => Duration::from_nanos,
    };
    let (epoch, distance) = (SystemTime::UNIX_EPOCH, duration_of(ticks.unsigned_abs()));
    if ticks < 0 { epoch.checked_sub(distance) } else { epoch.checked_add(distance) }
}
