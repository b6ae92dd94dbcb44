//! Batches to arrays.

use std::io::Write;

use shrink_format::{DataType, Layout, Reader, Schema, Selection};

use super::header::{Header, Item, item_count};
use super::plan::Plan;
use super::{RAW_TAG, Record};
use crate::clean::Clean;
use crate::{Error, Export, Format, Result};

/// A matrix in Fortran order is read once for each group of columns that takes about this much memory.
const GROUP_BYTES: u64 = 1 << 27;

/// Writes [`Format::Npy`] or [`Format::Raw`].
pub(crate) fn write(
    reader: &mut Reader<'_>,
    selection: &Selection,
    export: &Export,
    format: Format,
    output: &mut impl Write,
) -> Result<Vec<String>> {
    let Plan { record, rows, mut notices } = match Plan::of_array(reader, selection)? {
        Some(plan) => plan,
        None => Plan::of_table(reader, selection, export)?,
    };
    let clean = Clean::new(reader.schema(), selection, export)?;
    let mut is_by_column = false;
    if format == Format::Npy {
        let layout = layout(reader.schema(), selection, &record, rows)?;
        is_by_column = layout.fortran_order && record.slots.len() > 1 && !record.is_structured;
        let item = if record.is_structured {
            Item::Structured(clean.distinct_names().into_iter().zip(record.slots.clone()).collect())
        } else {
            Item::Plain(record.slots[0].clone())
        };
        Header { item, layout }.write(output)?;
    } else if let Some(field) = clean.fields().iter().find(|field| field.data_type == DataType::Text) {
        return Err(Error::input(format_args!("column {:?} holds text, which raw numbers cannot", field.name)));
    } else if reader.schema().source.first() != Some(&RAW_TAG) {
        let codes: Vec<_> = record.slots.iter().map(|slot| slot.code()).collect();
        let row = if record.is_structured { codes.join(",") } else { format!("{}x{}", codes[0], codes.len()) };
        notices.push(format!("raw numbers keep no names, types or shape: each row is {}", row.trim_end_matches("x1")));
    }
    if is_by_column {
        write_columns(reader, selection, export, &record, rows, output)?;
    } else {
        notices.extend(write_rows(reader, clean, &record, rows, output)?);
    }
    Ok(notices)
}

/// The stored shape and order, as far as they still describe the rows.
fn layout(schema: &Schema, selection: &Selection, record: &Record, rows: u64) -> Result<Layout> {
    let columns = if record.is_structured { 1 } else { record.slots.len() as u64 };
    let was_matrix = schema.fields.len() > 1 && !record.is_structured;
    let mut layout = Layout { shape: vec![rows], fortran_order: false };
    match &schema.layout {
        stored if columns > 1 => {
            layout.shape.push(columns);
            layout.fortran_order = was_matrix && stored.as_ref().is_some_and(|stored| stored.fortran_order);
        }
        Some(stored) if !was_matrix && selection.has_all_rows() => {
            let items_in_slice = item_count(stored.shape.get(1..).unwrap_or_default())?;
            if item_count(&stored.shape)? == rows {
                layout = stored.clone();
            } else if !stored.fortran_order && items_in_slice > 0 && rows.is_multiple_of(items_in_slice) {
                // Appending leaves the stored shape as it was.
                layout.shape =
                    [rows / items_in_slice].into_iter().chain(stored.shape.iter().skip(1).copied()).collect();
            }
        }
        _ => {}
    }
    Ok(layout)
}

fn write_rows(
    reader: &mut Reader<'_>,
    clean: Clean,
    record: &Record,
    rows: u64,
    output: &mut impl Write,
) -> Result<Vec<String>> {
    let (width, mut interleaved, mut written) = (record.width(), Vec::new(), 0);
    let notices = clean.for_each(reader, |batch| {
        written += batch.rows() as u64;
        if let [column] = &mut batch.columns[..] {
            return Ok(output.write_all(&record.slots[0].cells(column)?)?);
        }
        interleaved.resize(batch.rows() * width, 0);
        let mut offset = 0;
        for (slot, column) in record.slots.iter().zip(&mut batch.columns) {
            slot.copy(&slot.cells(column)?, slot.width, &mut interleaved[offset..], width);
            offset += slot.width;
        }
        Ok(output.write_all(&interleaved)?)
    })?;
    check_rows(written, rows).map(|()| notices)
}

fn write_columns(
    reader: &mut Reader<'_>,
    selection: &Selection,
    export: &Export,
    record: &Record,
    rows: u64,
    output: &mut impl Write,
) -> Result<()> {
    let slot = &record.slots[0];
    let column_bytes = rows.saturating_mul(slot.width as u64).max(1);
    for group in selection.chosen(reader.schema())?.chunks(1 + (GROUP_BYTES / column_bytes) as usize) {
        let (mut waiting, mut written) = (vec![Vec::new(); group.len() - 1], 0);
        let clean = Clean::new(reader.schema(), &selection.clone().columns(group.iter().copied()), export)?;
        clean.for_each(reader, |batch| {
            written += batch.rows() as u64;
            for (waiting, column) in waiting.iter_mut().zip(&mut batch.columns[1..]) {
                waiting.extend_from_slice(&slot.cells(column)?);
            }
            Ok(output.write_all(&slot.cells(&mut batch.columns[0])?)?)
        })?;
        check_rows(written, rows)?;
        waiting.iter().try_for_each(|cells| output.write_all(cells))?;
    }
    Ok(())
}

fn check_rows(written: u64, announced: u64) -> Result<()> {
    if written == announced {
        return Ok(());
    }
    Err(Error::input(format_args!("{written} rows could be read, but the array was begun for {announced}")))
}
