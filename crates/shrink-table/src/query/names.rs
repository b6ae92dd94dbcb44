//! Columns and keys by the names that users give them.

use shrink_format::{DataType, Field, Key, Schema};

use crate::meaning::choices::position;
use crate::meaning::names::column_names;
use crate::source::text;
use crate::{Cause, Error, Result};

/// For a column that cannot be used as it was asked for.
pub(super) fn unfit_column(name: &str, fact: &str) -> Error {
    Cause::BadSetting.with(format!("column {name:?} {fact}")).in_column(name).into()
}

/// The columns of these names. An item that is no name may be a list of them, with commas.
pub(super) fn columns(schema: &Schema, items: &[String]) -> Result<Vec<usize>> {
    let known = names_of(schema)?;
    let mut columns = Vec::new();
    for item in items {
        let names = if known.contains(item) { vec![item.as_str()] } else { item.split(',').collect() };
        for name in names {
            let column = column_named(name, &known)?;
            if columns.contains(&column) {
                return Err(unfit_column(name, "is named twice"));
            }
            columns.push(column);
        }
    }
    Ok(columns)
}

fn names_of(schema: &Schema) -> Result<Vec<String>> {
    if text::is_table(schema)? { Ok(column_names(schema)) } else { Err(text::not_a_table()) }
}

/// Spaces around a name need not be typed.
fn column_named(name: &str, known: &[String]) -> Result<usize> {
    position(name, known).or_else(|error| known.iter().position(|own| own.trim() == name.trim()).ok_or(error))
}

/// The column of that name, if its values can tell series apart.
pub(super) fn key_column(schema: &Schema, name: &str) -> Result<usize> {
    let column = column_named(name, &names_of(schema)?)?;
    if schema.fields[column].can_be_key() {
        return Ok(column);
    }
    Err(unfit_column(name, "cannot be a key, which has to be text, booleans or exact integers"))
}

/// The keys of `field` that `text` stands for. An empty text stands for a missing cell too.
pub(super) fn keys(field: &Field, text: &str) -> Result<Vec<Key>> {
    let missing = text.is_empty().then_some(Key::Missing);
    let present = match (&field.data_type, text.trim().to_ascii_lowercase().as_str()) {
        (DataType::Text, _) => Some(Key::Text(text.to_owned())),
        (_, "") => None,
        (DataType::Bool, "true") => Some(Key::Integer(1)),
        (DataType::Bool, "false") => Some(Key::Integer(0)),
        (_, digits) => {
            let number = digits.strip_prefix("0x").map_or_else(|| digits.parse(), |hex| i128::from_str_radix(hex, 16));
            let refusal =
                || unfit_column(&field.name, &format!("holds integers: give one, such as 26 or 0x1a, not {text:?}"));
            Some(Key::Integer(number.map_err(|_| refusal())?))
        }
    };
    Ok(present.into_iter().chain(missing).collect())
}
