//! Flat Apache Parquet files, read and written column by column without Arrow's arrays.

mod arrow;
mod categories;
mod cells;
mod description;
mod footer;
mod frames;
mod guard;
mod hints;
mod int96;
mod kind;
mod pages;
mod read;
#[cfg(test)]
mod tests;
mod varint;
mod write;

use std::fmt::Display;

use shrink_format::{Schema, TimeUnit};

use self::description::Description;
pub(crate) use self::hints::{hints, times_of_day};
use self::kind::Kind;
pub(crate) use self::read::{batches, survey};
pub(crate) use self::write::write;
use crate::{Error, Format, Result};

const DAY_SECONDS: i64 = 86_400;

/// Says where a fault of the file was found. A failure to read it stays what it is.
fn damaged(place: impl Display, error: Error) -> Error {
    match error {
        Error::Input(fault) => Error::input(format_args!("cannot read {place} of the Parquet file: {fault}")),
        other => other,
    }
}

/// Refuses bounds on decimals, since rounding an approximate value to their places could break the bound.
pub(crate) fn check_bounds(schema: &Schema) -> Result<()> {
    let kinds = Description::stored(schema)?.kinds;
    match schema.fields.iter().zip(kinds).find(|(field, kind)| !field.always_exact && kind.is_decimal()) {
        Some((field, _)) => Err(Error::Options(format!("column {:?} is a decimal, so it is always exact", field.name))),
        None => Ok(()),
    }
}

/// Refuses a file whose rows could not be written back with the `stored` file's Parquet types.
pub(crate) fn check_more(found: &Schema, stored: &Schema) -> Result<()> {
    let more = Description::stored(found)?;
    let first = Description::stored(stored)?;
    let (more_kinds, first_kinds) = (&more.kinds, &first.kinds);
    for (at, (more, first)) in more.columns.iter().zip(&first.columns).enumerate() {
        let is_same = more_kinds[at] == first_kinds[at] && more.get_physical_type() == first.get_physical_type();
        if !is_same || (more.is_optional() && !first.is_optional()) {
            let name = first.name();
            return Err(Error::input(format_args!("column {name:?} has another Parquet type, or allows nulls")));
        }
    }
    Ok(())
}

/// What the columns of a file from any source mean.
fn kinds(schema: &Schema) -> Result<Vec<Kind>> {
    Ok(if Format::of(schema)? == Format::Parquet { Description::stored(schema)?.kinds } else { frames::kinds(schema) })
}

/// What formats other than Parquet cannot say about the chosen columns.
pub(crate) fn notices(schema: &Schema, columns: &[usize]) -> Result<Vec<String>> {
    let kinds = kinds(schema)?;
    let notice = |&column: &usize| {
        let counted = match &kinds[column] {
            Kind::TimeOfDay(unit) | Kind::Duration(unit) => match unit {
                TimeUnit::Second => "seconds".to_owned(),
                TimeUnit::Millisecond => "milliseconds".to_owned(),
                TimeUnit::Microsecond => "microseconds".to_owned(),
                TimeUnit::Nanosecond => "nanoseconds".to_owned(),
            },
            Kind::Period(frequency) => format!("periods of {frequency:?} since 1970"),
            _ => return None,
        };
        Some(format!("column {:?}: written as a count of {counted}", schema.fields[column].name))
    };
    Ok(columns.iter().filter_map(notice).collect())
}

/// For each column whose integers count time, the name that pandas has for its type, such as `timedelta64[ns]` or
/// `period[M]`. A time of day counts as the duration since midnight.
///
/// # Errors
///
/// If the description of the file's source is damaged, or is of an unknown kind.
pub fn pandas_types(schema: &Schema) -> Result<Vec<Option<String>>> {
    let name = |kind: Kind| match kind {
        Kind::TimeOfDay(unit) | Kind::Duration(unit) => {
            frames::UNITS.iter().find(|entry| entry.1 == unit).map(|entry| format!("timedelta64[{}]", entry.0))
        }
        Kind::Period(frequency) => Some(format!("period[{frequency}]")),
        _ => None,
    };
    Ok(kinds(schema)?.into_iter().map(name).collect())
}
