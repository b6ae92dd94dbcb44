//! Batches to arrays.

use std::io::Write;
use std::ops::Range;

use shrink_format::{Batch, DataType, Field, Layout, Reader, Schema, Selection};

use super::Record;
use super::header::{Header, Item, item_count};
use super::plan::Plan;
use crate::source::batches::{chosen_fields, for_each_batch};
use crate::{Cause, DateOrder, Error, Format, Message, Result};

/// A matrix in Fortran order is read once for each group of columns that takes about this much memory.
const GROUP_BYTES: u64 = 1 << 27;
/// Rows are written about this much at a time, since one long text gives every row of its column as much room.
const SLAB_BYTES: usize = 1 << 22;

/// Writes [`Format::Npy`] or [`Format::Raw`].
pub(crate) fn write(
    reader: &mut Reader<'_>,
    selection: &Selection,
    dates: Option<DateOrder>,
    format: Format,
    output: &mut impl Write,
) -> Result<Vec<Message>> {
    let fields = chosen_fields(reader.schema(), selection)?;
    let Plan { record, rows, mut notices } = match Plan::of_array(reader, selection)? {
        Some(plan) => plan,
        None => Plan::of_table(reader, selection, dates)?,
    };
    record.check_width()?;
    if format == Format::Npy {
        let layout = layout(reader.schema(), selection, &record, rows)?;
        let is_by_column = record.is_by_column(&layout);
        Header { item: item(&record, fields), layout }.write(output)?;
        if is_by_column {
            write_columns(reader, selection, &record, rows, output)?;
            return Ok(notices);
        }
    } else if let Some(field) = fields.iter().find(|field| field.data_type == DataType::Text) {
        let sentence = format!("column {:?} holds text, which raw numbers cannot", field.name);
        return Err(Cause::CannotHold.with(sentence).in_column(&field.name).into());
    } else if Format::of(reader.schema())? != Format::Raw {
        notices.push(format!("raw numbers keep no names, types or shape: each row is {}", dtype_of(&record)).into());
    }
    notices.extend(write_rows(reader, selection, dates, &record, rows, output)?);
    Ok(notices)
}

fn item(record: &Record, fields: Vec<Field>) -> Item {
    if record.is_structured {
        Item::Structured(fields.into_iter().map(|field| field.name).zip(record.slots.clone()).collect())
    } else {
        Item::Plain(record.slots[0].clone())
    }
}

/// As a [`Dtype`](super::Dtype) is spelled.
fn dtype_of(record: &Record) -> String {
    let codes: Vec<_> = record.slots.iter().map(|slot| slot.code()).collect();
    if record.items() == 1 { codes.join(",") } else { format!("{}x{}", codes[0], codes.len()) }
}

/// The stored shape and order, as far as they still describe the rows.
fn layout(schema: &Schema, selection: &Selection, record: &Record, rows: u64) -> Result<Layout> {
    let columns = record.items();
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

/// Prepares the columns of `batch` for the slots of `record`, and divides its rows.
fn slabs(batch: &mut Batch, record: &Record) -> Result<Vec<Range<usize>>> {
    for (slot, column) in record.slots.iter().zip(&mut batch.columns) {
        slot.prepare(column)?;
    }
    let (rows, step) = (batch.rows(), (SLAB_BYTES / record.width()).max(1));
    Ok((0..rows).step_by(step).map(|start| start..rows.min(start + step)).collect())
}

fn write_rows(
    reader: &mut Reader<'_>,
    selection: &Selection,
    dates: Option<DateOrder>,
    record: &Record,
    rows: u64,
    output: &mut impl Write,
) -> Result<Vec<Message>> {
    let width = record.width();
    let (mut interleaved, mut written) = (Vec::new(), 0);
    let notices = for_each_batch(reader, selection, dates, |batch| {
        written += batch.rows() as u64;
        for slab in slabs(batch, record)? {
            if let [column] = &batch.columns[..] {
                output.write_all(&record.slots[0].cells(column, slab)?)?;
                continue;
            }
            interleaved.resize(slab.len() * width, 0);
            let mut offset = 0;
            for (slot, column) in record.slots.iter().zip(&batch.columns) {
                slot.copy(&slot.cells(column, slab.clone())?, slot.width, &mut interleaved[offset..], width);
                offset += slot.width;
            }
            output.write_all(&interleaved)?;
        }
        Ok(())
    })?;
    check_rows(written, rows)?;
    Ok(notices)
}

/// The first column of each group is written as it comes, and the others wait for it to end.
fn write_columns(
    reader: &mut Reader<'_>,
    selection: &Selection,
    record: &Record,
    rows: u64,
    output: &mut impl Write,
) -> Result<()> {
    let slot = &record.slots[0];
    let column_bytes = rows.saturating_mul(slot.width as u64).max(1);
    for group in selection.chosen(reader.schema())?.chunks(1 + (GROUP_BYTES / column_bytes) as usize) {
        let (mut waiting, mut written) = (vec![Vec::new(); group.len() - 1], 0);
        for_each_batch(reader, &selection.clone().columns(group.iter().copied()), None, |batch| {
            written += batch.rows() as u64;
            if written > rows {
                return check_rows(written, rows);
            }
            for slab in slabs(batch, record)? {
                output.write_all(&slot.cells(&batch.columns[0], slab.clone())?)?;
                for (waiting, column) in waiting.iter_mut().zip(&batch.columns[1..]) {
                    waiting.extend_from_slice(&slot.cells(column, slab.clone())?);
                }
            }
            Ok(())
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
