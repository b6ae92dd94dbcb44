//! Flat Apache Parquet files, read and written column by column without Arrow's arrays.

mod arrow;
mod categories;
mod cells;
mod description;
mod footer;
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

use std::collections::BTreeMap;
use std::fmt::Display;

use shrink_format::{Schema, TimeUnit};

use self::description::Description;
pub(crate) use self::hints::hints;
use self::kind::Kind;
pub(crate) use self::read::{batches, survey};
pub(crate) use self::write::write;
use super::frame::{self, Note};
use super::kind::Limit;
use crate::support::format::PARQUET_TAG;
use crate::{Cause, Error, Message, Result};

const DAY_SECONDS: i64 = 86_400;

fn is_source_of(schema: &Schema) -> bool {
    schema.source.first() == Some(&PARQUET_TAG)
}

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
        Some((field, _)) => {
            let sentence = format!("column {:?} is a decimal, so it is always exact", field.name);
            Err(Cause::BadSetting.with(sentence).in_column(&field.name).into())
        }
        None => Ok(()),
    }
}

/// For each column of a file whose source was Parquet.
pub(crate) fn limits(schema: &Schema) -> Result<Vec<Vec<Limit>>> {
    Ok(Description::stored(schema)?.limits())
}

/// The source of such a file, with its columns and metadata alone.
pub(crate) fn without_rows(schema: &Schema) -> Result<Vec<u8>> {
    Description::stored(schema)?.to_file(None)
}

/// The categories of each categorical column, if the source was Parquet.
pub(crate) fn dictionaries(schema: &Schema) -> Result<BTreeMap<usize, Vec<String>>> {
    Ok(if is_source_of(schema) { Description::stored(schema)?.categories } else { BTreeMap::new() })
}

/// What the columns of a file from any source mean.
pub(crate) fn kinds(schema: &Schema) -> Result<Vec<Kind>> {
    if is_source_of(schema) { Ok(Description::stored(schema)?.kinds) } else { frame::kinds(schema) }
}

/// What formats other than Parquet cannot say about the chosen columns.
pub(crate) fn notices(schema: &Schema, columns: &[usize]) -> Result<Vec<Message>> {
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
        Some(format!("column {:?}: written as a count of {counted}", schema.fields[column].name).into())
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
    let kinds = crate::Format::of(schema).and_then(|_| kinds(schema)).map_err(Error::into_sentence)?;
    Ok(kinds.iter().map(|kind| Note::of_kind(kind).dtype).collect())
}
