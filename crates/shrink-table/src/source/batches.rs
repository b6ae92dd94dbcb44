//! The chosen rows of any file as a typed table, for conversion.

use std::collections::HashSet;

use shrink_format::{Batch, Field, Reader, Schema, Selection};

use crate::source::text::Plain;
use crate::{Cause, DateOrder, Message, Result};

/// [`for_each_batch`](crate::for_each_batch), with faults and messages.
pub fn for_each_batch(
    reader: &mut Reader<'_>,
    selection: &Selection,
    dates: Option<DateOrder>,
    mut take: impl FnMut(&mut Batch) -> Result<()>,
) -> Result<Vec<Message>> {
    let mut plain = Plain::new(reader.schema(), &chosen_columns(reader.schema(), selection)?, dates)?;
    let mut parts = reader.read(selection)?;
    while let Some(part) = parts.next() {
        let mut batch = plain.batch(part?)?;
        if batch.rows() > 0 {
            take(&mut batch)?;
        }
        parts.recycle(batch);
    }
    Ok(plain.notices())
}

/// There is at least one.
pub(crate) fn chosen_columns(schema: &Schema, selection: &Selection) -> Result<Vec<usize>> {
    let columns = selection.chosen(schema)?;
    if columns.is_empty() {
        return Err(Cause::BadSetting.with("there is no column to write").into());
    }
    Ok(columns)
}

/// With names that are distinct and not empty, as NumPy and most readers of Parquet need them.
pub(crate) fn chosen_fields(schema: &Schema, selection: &Selection) -> Result<Vec<Field>> {
    let (mut fields, mut taken) = (Vec::new(), HashSet::new());
    for (at, column) in chosen_columns(schema, selection)?.into_iter().enumerate() {
        let mut field = schema.fields[column].clone();
        if field.name.is_empty() {
            field.name = at.to_string();
        }
        while !taken.insert(field.name.clone()) {
            field.name = format!("{}_{at}", field.name);
        }
        fields.push(field);
    }
    Ok(fields)
}
