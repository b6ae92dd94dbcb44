//! Flat Apache Parquet files, read and written column by column without Arrow's arrays.

mod arrow;
mod categories;
mod cells;
mod description;
mod guard;
mod kind;
mod pages;
mod read;
#[cfg(test)]
mod tests;
mod write;

use std::fmt::Display;

use shrink_format::Schema;

use self::description::Description;
use self::kind::Kind;
pub(crate) use self::read::{batches, survey};
pub(crate) use self::write::write;
use crate::{Error, Result};

const DAY_SECONDS: i64 = 86_400;
const DAY_NANOSECONDS: i64 = DAY_SECONDS * 1_000_000_000;
/// The old 96-bit timestamps count days as astronomers do.
const EPOCH_JULIAN_DAY: i64 = 2_440_588;

/// Says where a fault of the file was found. A failure to read it stays what it is.
fn damaged(place: impl Display, error: Error) -> Error {
    match error {
        Error::Input(fault) => Error::input(format_args!("cannot read {place} of the Parquet file: {fault}")),
        other => other,
    }
}

/// Refuses bounds on decimals, since rounding an approximate value to their places could break the bound.
pub(crate) fn check_bounds(schema: &Schema) -> Result<()> {
    let kinds = Description::stored(schema)?.kinds()?;
    match schema.fields.iter().zip(kinds).find(|(field, kind)| !field.always_exact && kind.is_decimal()) {
        Some((field, _)) => Err(Error::Options(format!("column {:?} is a decimal, so it is always exact", field.name))),
        None => Ok(()),
    }
}

/// Refuses a file whose rows could not be written back with the `stored` file's Parquet types.
pub(crate) fn check_more(found: &Schema, stored: &Schema) -> Result<()> {
    let (more, first) = (Description::stored(found)?, Description::stored(stored)?);
    let (more_kinds, first_kinds) = (more.kinds()?, first.kinds()?);
    for (at, (more, first)) in more.columns.iter().zip(&first.columns).enumerate() {
        let is_same = more_kinds[at] == first_kinds[at] && more.get_physical_type() == first.get_physical_type();
        if !is_same || (more.is_optional() && !first.is_optional()) {
            let name = first.name();
            return Err(Error::input(format_args!("column {name:?} has another Parquet type, or allows nulls")));
        }
    }
    Ok(())
}

/// What other formats cannot say about the chosen columns.
pub(crate) fn notices(schema: &Schema, columns: &[usize]) -> Result<Vec<String>> {
    let kinds = Description::stored(schema)?.kinds()?;
    let notice = |&column: &usize| match kinds[column] {
        Kind::Ticks { unit, .. } => {
            Some(format!("column {:?}: written as a count of {unit}", schema.fields[column].name))
        }
        _ => None,
    };
    Ok(columns.iter().filter_map(notice).collect())
}
