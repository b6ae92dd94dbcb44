//! Arrays to batches. A matrix is a table, and any other array is one series in the order of its file.

use std::io::{self, Read, Seek, SeekFrom};

use shrink_format::{Batch, Column, Field, Layout, Schema, Values};

use super::header::{Header, Item, item_count};
use super::{Dtype, NPY_TAG, RAW_TAG, Record};
use crate::input::{Input, Seekable};
use crate::table::Batches;
use crate::{Error, Result};

/// Beyond this, a chunk has too few rows to pay for each column's overhead.
const MAX_COLUMNS: u64 = 4096;
/// A matrix with fewer rows than `MIN_ROWS` pays that overhead only for up to `FEW_COLUMNS`.
const MIN_ROWS: u64 = 256;
const FEW_COLUMNS: u64 = 32;
/// Only rows with long text are so wide that this ends a chunk early.
const MAX_TEXT_CHUNK_BYTES: usize = 1 << 26;

pub(super) fn fill(input: &mut (impl Read + ?Sized), bytes: &mut [u8]) -> Result<()> {
    input.read_exact(bytes).map_err(|error| match error.kind() {
        io::ErrorKind::UnexpectedEof => ends_early(),
        _ => error.into(),
    })
}

fn ends_early() -> Error {
    Error::input("the file ends before the array does")
}

fn goes_on() -> Error {
    Error::input("more data follows the array, and would be lost")
}

/// With the schema of a `stored` file, a matrix is a table exactly if that is one.
pub(crate) fn survey_npy(input: &mut Input<'_>, stored: Option<&Schema>) -> Result<Schema> {
    let Header { item, layout } = Header::read(&mut input.open()?)?;
    let mut schema = match item {
        Item::Plain(slot) => {
            let is_table = |rows, columns| match stored {
                Some(stored) => stored.fields.len() > 1,
                None => rows >= MIN_ROWS || columns <= FEW_COLUMNS,
            };
            let columns = match layout.shape[..] {
                [rows, columns @ 1..=MAX_COLUMNS] if is_table(rows, columns) => columns as usize,
                _ => 1,
            };
            schema(&Record { slots: vec![slot; columns], is_structured: false }, NPY_TAG)
        }
        Item::Structured(fields) => {
            let (names, slots): (Vec<_>, _) = fields.into_iter().unzip();
            let mut schema = schema(&Record { slots, is_structured: true }, NPY_TAG);
            schema.fields.iter_mut().zip(names).for_each(|(field, name)| field.name = name);
            schema
        }
    };
    schema.layout = Some(layout);
    Ok(schema)
}

/// Without a `dtype`, the rows are like those of the `stored` file.
pub(crate) fn survey_raw(dtype: Option<&Dtype>, stored: Option<&Schema>) -> Result<Schema> {
    let record = match (dtype, stored) {
        (None, Some(stored)) => Record::from_source(stored)?,
        _ => dtype.map(|dtype| dtype.0.clone()),
    };
    Ok(schema(&record.ok_or_else(Error::inconsistent)?, RAW_TAG))
}

fn schema(record: &Record, tag: u8) -> Schema {
    let name = |column: usize| if record.slots.len() == 1 { "value".to_owned() } else { column.to_string() };
    let fields = record.slots.iter().enumerate().map(|(at, slot)| Field::exact(name(at), slot.data_type.clone()));
    let mut schema = Schema::new(fields.collect());
    if record.is_structured {
        crate::table::free_value_columns(&mut schema.fields, |_| true);
    } else {
        schema.fields.iter_mut().for_each(|field| field.always_exact = !field.data_type.is_number());
    }
    schema.source = record.to_source(tag);
    schema
}

/// Refuses an array whose rows could not be written back as part of the `stored` one.
pub(crate) fn check_more(found: &Schema, stored: &Schema) -> Result<()> {
    if let (Some(more), Some(first), 1) = (&found.layout, &stored.layout, stored.fields.len()) {
        let is_in_rows = |layout: &Layout| !layout.shape.is_empty() && !layout.fortran_order;
        if !is_in_rows(more) || !is_in_rows(first) || more.shape[1..] != first.shape[1..] {
            return Err(Error::input(format_args!(
                "an array of shape {:?} cannot follow one of shape {:?}: both must be in C order, and differ only in \
                 their first axis",
                more.shape, first.shape
            )));
        }
    }
    match (Record::from_source(found)?, Record::from_source(stored)?) {
        (Some(more), Some(first)) if more.slots.iter().zip(&first.slots).any(|(a, b)| a.width > b.width) => {
            Err(Error::input("it has room for longer text than the first array had"))
        }
        _ => Ok(()),
    }
}

/// Reads the input that `schema` was surveyed from.
pub(crate) fn batches<'a>(
    input: &'a mut Input<'_>,
    schema: &Schema,
    chunk_rows: usize,
) -> Result<Box<dyn Batches + 'a>> {
    let record = Record::from_source(schema)?.ok_or_else(Error::inconsistent)?;
    let width = record.width() as u64;
    let (rows, order) = match &schema.layout {
        None => {
            let file = input.seekable()?;
            let bytes = file.seek(SeekFrom::End(0))?;
            if !bytes.is_multiple_of(width) {
                let fault = format_args!("its {bytes} bytes are not a whole number of rows of {width}: check the type");
                return Err(Error::input(fault));
            }
            file.rewind()?;
            (bytes / width, Order::Rows(Box::new(file)))
        }
        Some(Layout { shape, fortran_order: true }) if record.slots.len() > 1 && !record.is_structured => {
            let mut file = input.seekable()?;
            Header::read(&mut file)?;
            let start = file.stream_position()?;
            match (file.seek(SeekFrom::End(0))? - start).cmp(&shape[0].saturating_mul(width)) {
                std::cmp::Ordering::Less => return Err(ends_early()),
                std::cmp::Ordering::Greater => return Err(goes_on()),
                std::cmp::Ordering::Equal => (shape[0], Order::Columns { file, start }),
            }
        }
        Some(layout) => {
            let mut contents = input.open()?;
            Header::read(&mut contents)?;
            let items_in_row = if record.is_structured { 1 } else { record.slots.len() as u64 };
            (item_count(&layout.shape)? / items_in_row, Order::Rows(contents))
        }
    };
    let has_text = record.slots.iter().any(|slot| slot.data_type == shrink_format::DataType::Text);
    let chunk_rows = if has_text { chunk_rows.min(MAX_TEXT_CHUNK_BYTES / record.width()).max(1) } else { chunk_rows };
    Ok(Box::new(Rows { order, record, chunk_rows, rows, rows_read: 0, interleaved: Vec::new() }))
}

/// What lies side by side in the file.
enum Order<'a> {
    Rows(Box<dyn Read + 'a>),
    Columns { file: &'a mut dyn Seekable, start: u64 },
}

struct Rows<'a> {
    order: Order<'a>,
    record: Record,
    chunk_rows: usize,
    rows: u64,
    rows_read: u64,
    interleaved: Vec<u8>,
}

impl Batches for Rows<'_> {
    fn next(&mut self, spare: Option<Batch>) -> Result<Option<Batch>> {
        let rows = (self.rows - self.rows_read).min(self.chunk_rows as u64) as usize;
        if rows == 0 {
            let Order::Rows(input) = &mut self.order else { return Ok(None) };
            return if input.read(&mut [0])? == 0 { Ok(None) } else { Err(goes_on()) };
        }
        let (slots, width) = (&self.record.slots, self.record.width());
        let empty = || Batch::new(slots.iter().map(|slot| Column::new(Values::empty(&slot.data_type))).collect());
        let mut batch = spare.unwrap_or_else(empty);
        if let (Order::Rows(input), 2..) = (&mut self.order, slots.len()) {
            self.interleaved.resize(rows * width, 0);
            fill(input, &mut self.interleaved)?;
        }
        let mut offset = 0;
        for (slot, column) in slots.iter().zip(&mut batch.columns) {
            slot.read(column, rows, |cells| match &mut self.order {
                Order::Rows(input) if slots.len() == 1 => fill(input, cells),
                Order::Rows(_) => {
                    slot.copy(&self.interleaved[offset..], width, cells, slot.width);
                    Ok(())
                }
                Order::Columns { file, start } => {
                    file.seek(SeekFrom::Start(
                        *start + offset as u64 * self.rows + self.rows_read * slot.width as u64,
                    ))?;
                    fill(file, cells)
                }
            })?;
            offset += slot.width;
        }
        self.rows_read += rows as u64;
        Ok(Some(batch))
    }
}
