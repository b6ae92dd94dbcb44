//! What a picture of a file shows: a strip for each column and key, along one axis of time or rows.
//!
//! The axis is cut into slices narrower than a pixel, and each has its least and its greatest value. So no spike is
//! lost, and memory does not grow with the file.

use std::collections::BTreeMap;
use std::num::NonZeroU64;
use std::ops::RangeInclusive;

use shrink_format::{Clock, Figures, Group, Grouping, Key, Reader, Schema, Selection};

use super::answers::Subject;
use super::drawn::{self, Elapsed};
use super::request::{Query, require_values};
use crate::{Cause, Result};

const SLICES: i128 = 2000;
/// So many can be read on one screen.
const DEFAULT_STRIPS: usize = 8;
const MOST_STRIPS: usize = 64;

/// The course of some columns, coarse enough to draw.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Overview {
    /// The columns, times and keys.
    pub subject: Subject,
    /// What the places of the slices count.
    pub abscissa: Abscissa,
    /// The first and the last place.
    pub extent: RangeInclusive<i128>,
    /// By key, and then by column.
    pub strips: Vec<Strip>,
    /// The rows of the keys that have a strip.
    pub rows: u64,
    /// How many columns of values had no room.
    pub columns_left_out: usize,
    /// Whether some keys had none.
    pub are_keys_left_out: bool,
}

/// What an [`Overview`] runs along.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Abscissa {
    /// The numbers of the rows.
    Rows,
    /// The ticks of the subject's timeline.
    Time,
    /// The values of a column that counts time from any start.
    #[non_exhaustive]
    Elapsed {
        /// The column's number in the schema.
        column: usize,
        /// How many places make 1 in the column.
        places_per_unit: f64,
    },
}

/// One column, in the rows of one key.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Strip {
    /// The column's number in the schema.
    pub column: usize,
    /// The value of the subject's `by`.
    pub key: Option<Key>,
    /// The place at which each slice with rows starts, and its figures.
    pub slices: Vec<(i128, Figures)>,
}

/// The axis, and what tells a row's place on it unless that is its number.
struct Course {
    abscissa: Abscissa,
    clock: Option<Clock>,
    extent: RangeInclusive<i128>,
}

impl Overview {
    /// Where `query` names no column, it takes a few, readings before codes and parts of dates. Where it has no `by`, each of the
    /// file's keys gets strips of its own.
    ///
    /// # Errors
    ///
    /// [`Error::Fault`](crate::Error::Fault) if the query does not fit the file or selects no row, and
    /// [`Error::Format`](crate::Error::Format) if the file is damaged or lacks the query's level.
    pub fn read(reader: &mut Reader<'_>, query: &Query) -> Result<Self> {
        let mut subject = Subject::new(&crate::source::text::read_schema_with_time(reader)?, query, true)?;
        subject.by = subject.by.or(reader.schema().key);
        subject.columns = columns_of_values(reader.schema(), query, &subject)?;
        let info = reader.info()?;
        let mut elapsed = if subject.timeline.is_none() { Elapsed::find(reader, &info)? } else { None };
        elapsed = elapsed.filter(|elapsed| subject.columns != [elapsed.column]);
        subject.columns.retain(|&column| elapsed.is_none_or(|elapsed| elapsed.column != column));
        let are_named = query.named_columns(reader.schema())?.is_some();
        if !are_named {
            drawn::rank(&mut subject.columns, &info);
        }
        let columns_left_out = if are_named { 0 } else { subject.columns.len().saturating_sub(DEFAULT_STRIPS) };
        subject.columns.truncate(subject.columns.len() - columns_left_out);
        if !(1..=MOST_STRIPS).contains(&subject.columns.len()) {
            return Err(Cause::BadSetting.with(format!("a plot takes 1 to {MOST_STRIPS} columns of values")).into());
        }
        let room = if query.keys.is_some() { MOST_STRIPS } else { DEFAULT_STRIPS.max(subject.columns.len()) };

        let selection = query.select(reader)?.columns(subject.columns.clone());
        subject.remark_on_fills(reader, query, &selection)?;
        subject.remark_on_times(reader, query, subject.timeline.is_some());
        let course = Course::find(reader, query, &selection, &subject, elapsed)?;
        let (slices_by_key, are_keys_left_out) = slices(reader, &selection, &course.grouping(), subject.by, room)?;
        if slices_by_key.is_empty() {
            return Err(Cause::Misfit.with("there are no rows to plot").into());
        }
        let Course { abscissa, extent, .. } = course;
        let strips = Vec::new();
        let mut overview = Self { subject, abscissa, extent, strips, rows: 0, columns_left_out, are_keys_left_out };
        for (key, slices) in slices_by_key {
            let strips = strips_of(key, &slices, &overview.subject.columns);
            if overview.strips.len() + strips.len() > room {
                overview.are_keys_left_out = true;
                break;
            }
            overview.rows += slices.iter().map(|slice| slice.rows).sum::<u64>();
            overview.strips.extend(strips);
        }
        Ok(overview)
    }
}

fn columns_of_values(schema: &Schema, query: &Query, subject: &Subject) -> Result<Vec<usize>> {
    let time_columns = subject.timeline.as_ref().map_or_else(Vec::new, |timeline| timeline.axis().columns());
    let mut columns = query.named_or_numbers(schema, &[&time_columns[..], subject.by.as_slice()].concat())?;
    // The time is on the axis anyway.
    columns.retain(|&column| time_columns != [column]);
    require_values(schema, &columns)?;
    Ok(columns)
}

impl Course {
    fn find(
        reader: &mut Reader<'_>,
        query: &Query,
        selection: &Selection,
        subject: &Subject,
        elapsed: Option<Elapsed>,
    ) -> Result<Self> {
        let by_time = subject.timeline.as_ref().map(|timeline| (Abscissa::Time, timeline.axis().clock()));
        let by_elapsed = elapsed.map(|elapsed @ Elapsed { column, places_per_unit }| {
            (Abscissa::Elapsed { column, places_per_unit }, elapsed.clock(&reader.schema().fields[column]))
        });
        if let Some((abscissa, clock)) = by_time.or(by_elapsed)
            && let Some(extent) = reader.time_span(selection, &clock)?
        {
            return Ok(Self { abscissa, clock: Some(clock), extent });
        }
        let rows = query.rows.clone().unwrap_or(0..u64::MAX);
        let (first, last) = (i128::from(rows.start), i128::from(rows.end.min(reader.rows().unwrap_or(0))) - 1);
        let mut course = Self { abscissa: Abscissa::Rows, clock: None, extent: first..=last };
        // Slices of rows are counted from the start of the file.
        course.extent = first - first % i128::from(course.slice_width().get())..=last;
        Ok(course)
    }

    fn slice_width(&self) -> NonZeroU64 {
        let length = (self.extent.end() - self.extent.start()).max(0);
        NonZeroU64::MIN.saturating_add((length / SLICES) as u64)
    }

    fn grouping(&self) -> Grouping {
        let width = self.slice_width();
        match self.clock.clone() {
            Some(clock) => Grouping::Time { clock, width, origin: *self.extent.start() as i64 },
            None => Grouping::Rows(width),
        }
    }
}

type SlicesByKey = BTreeMap<Option<Key>, Vec<Group>>;

/// Those of the first `most_keys` keys, and whether there are more.
fn slices(
    reader: &mut Reader<'_>,
    selection: &Selection,
    grouping: &Grouping,
    by: Option<usize>,
    most_keys: usize,
) -> Result<(SlicesByKey, bool)> {
    let mut slices_by_key = SlicesByKey::new();
    let mut has_more = false;
    reader.for_each_group(selection, grouping, by, |slice| -> Result<()> {
        slices_by_key.entry(slice.key.clone()).or_default().push(slice);
        if slices_by_key.len() > most_keys {
            slices_by_key.pop_last();
            has_more = true;
        }
        Ok(())
    })?;
    Ok((slices_by_key, has_more))
}

/// The rows of one key often leave the columns of other keys empty. Those get no strip, unless all are empty.
fn strips_of(key: Option<Key>, slices: &[Group], columns: &[usize]) -> Vec<Strip> {
    let has_values = |at: &usize| key.is_none() || slices.iter().any(|slice| slice.columns[*at].count > 0);
    let mut shown: Vec<_> = (0..columns.len()).filter(has_values).collect();
    if shown.is_empty() {
        shown.push(0);
    }
    let strip = |at: usize| Strip {
        column: columns[at],
        key: key.clone(),
        slices: slices.iter().map(|slice| (slice.start, slice.columns[at])).collect(),
    };
    shown.into_iter().map(strip).collect()
}
