//! Arrays to batches.

use std::cmp::Ordering;
use std::io::SeekFrom;

use shrink_format::{Batch, Column, DataType, Schema, Values};

use super::header::{Header, ends_early, item_count};
use super::{MAX_ROW_BYTES, Record};
use crate::meaning::table::Batches;
use crate::support::input::{Input, Seekable};
use crate::{Error, Result};

/// Checks the length of the file first, so that a header cannot ask for more memory than the file fills.
pub(crate) fn batches<'a>(input: &'a mut Input<'_>, schema: &Schema) -> Result<Box<dyn Batches + 'a>> {
    let record = Record::from_source(schema)?.ok_or_else(Error::inconsistent)?;
    record.check_width()?;
    let mut file = input.seekable()?;
    if schema.layout.is_some() {
        Header::read(&mut file)?;
    }
    let start = file.stream_position()?;
    let bytes = file.seek(SeekFrom::End(0))?.saturating_sub(start);
    file.seek(SeekFrom::Start(start))?;

    let width = record.width() as u64;
    if let Some(layout) = &schema.layout {
        match bytes.cmp(&(item_count(&layout.shape)? / record.items()).saturating_mul(width)) {
            Ordering::Less => return Err(ends_early()),
            Ordering::Greater => return Err(Error::input("more data follows the array, and would be lost")),
            Ordering::Equal => {}
        }
    } else if !bytes.is_multiple_of(width) {
        let fault = format!("its {bytes} bytes are not a whole number of rows of {width}: check the type");
        return Err(Error::Input(fault));
    }

    let mut chunk_rows = schema.chunk_rows();
    if record.slots.iter().any(|slot| slot.data_type == DataType::Text) {
        chunk_rows = chunk_rows.min(MAX_ROW_BYTES / record.width());
    }
    let is_by_column = record.slots.len() == 1 || schema.layout.as_ref().is_some_and(|it| record.is_by_column(it));
    let rows = bytes / width;
    Ok(Box::new(Rows { file, start, record, is_by_column, chunk_rows, rows, rows_read: 0, interleaved: Vec::new() }))
}

struct Rows<'a> {
    file: &'a mut dyn Seekable,
    /// Where the values start in the file.
    start: u64,
    record: Record,
    /// Whether each column lies in one piece, and so is read straight into place.
    is_by_column: bool,
    chunk_rows: usize,
    rows: u64,
    rows_read: u64,
    interleaved: Vec<u8>,
}

impl Batches for Rows<'_> {
    fn next(&mut self, spare: Option<Batch>) -> Result<Option<Batch>> {
        let rows = (self.rows - self.rows_read).min(self.chunk_rows as u64) as usize;
        if rows == 0 {
            return Ok(None);
        }
        let (slots, width) = (&self.record.slots, self.record.width());
        let empty = || Batch::new(slots.iter().map(|slot| Column::new(Values::empty(&slot.data_type))).collect());
        let mut batch = spare.unwrap_or_else(empty);
        if !self.is_by_column {
            self.interleaved.resize(rows * width, 0);
            self.file.read_exact(&mut self.interleaved)?;
        }
        let mut offset = 0;
        for (slot, column) in slots.iter().zip(&mut batch.columns) {
            slot.read(column, rows, |cells| {
                if self.is_by_column {
                    let column_start = self.start + offset as u64 * self.rows;
                    self.file.seek(SeekFrom::Start(column_start + self.rows_read * slot.width as u64))?;
                    self.file.read_exact(cells)?;
                } else {
                    slot.copy(&self.interleaved[offset..], width, cells, slot.width);
                }
                Ok(())
            })?;
            offset += slot.width;
        }
        self.rows_read += rows as u64;
        Ok(Some(batch))
    }
}
