//! The chosen rows of any file as a typed table, for conversion.

use shrink_format::{Batch, Field, Reader, Schema, Selection};

use crate::meaning::names::{distinct, named_fields};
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

/// With names that are distinct and not empty, as NumPy and most readers of Parquet need them, even where a column is
/// chosen twice.
pub(crate) fn chosen_fields(schema: &Schema, selection: &Selection) -> Result<Vec<Field>> {
    let mut fields = named_fields(schema, &chosen_columns(schema, selection)?);
    for (at, field) in fields.iter_mut().enumerate().filter(|(_, field)| field.name.is_empty()) {
        field.name = at.to_string();
    }
    let names = distinct(fields.iter().map(|field| field.name.as_str()));
    fields.iter_mut().zip(names).for_each(|(field, name)| field.name = name);
    Ok(fields)
}
