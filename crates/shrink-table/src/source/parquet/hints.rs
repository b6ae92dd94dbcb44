//! What a Parquet file says of its columns, beyond their types.

use shrink_format::{Field, Schema};

use super::description::Description;
use super::kind::Kind;
use crate::Result;
use crate::meaning::facts::Hint;

/// One for each column.
pub(crate) fn hints(schema: &Schema) -> Result<Vec<Option<Hint>>> {
    let description = Description::stored(schema)?;
    let index = description.index_names();
    let hint = |(field, kind): (&Field, &Kind)| match kind {
        _ if index.contains(&field.name) => Some(Hint::Index),
        Kind::Plain(_) => None,
        _ => Some(Hint::SpecialType),
    };
    Ok(schema.fields.iter().zip(&description.kinds).map(hint).collect())
}
