//! Rows of text to batches.

use std::collections::HashMap;
use std::io::{self, BufRead, Read};

use shrink_format::{Batch, BitVec, Column, DataType, Field, Schema, Values};

use super::cell::{Cell, PLAIN, VERBATIM};
use super::records::Records;
use crate::Result;
use crate::table::Batches;

/// Ends a chunk early, so that long text cells cannot fill the memory.
const MAX_CHUNK_TEXT: usize = 1 << 26;

pub(crate) struct Rows<R> {
    records: Records<R>,
    fields: Vec<Field>,
    chunk_rows: usize,
}

impl<R: BufRead> Rows<R> {
    pub(crate) fn new(mut input: R, schema: &Schema) -> Result<Self> {
        let header = &schema.source[1..];
        io::copy(&mut input.by_ref().take(header.len() as u64), &mut io::sink())?;
        let first_line = header.split(|&byte| byte == b'\n').count() as u64;
        let records = Records::new(input, first_line, schema.fields.len() == 1);
        Ok(Self { records, fields: schema.fields.clone(), chunk_rows: schema.chunk_rows() })
    }
}

impl<R: BufRead> Batches for Rows<R> {
    fn next(&mut self, _spare: Option<Batch>) -> Result<Option<Batch>> {
        let mut builders: Vec<_> = self.fields.iter().map(Builder::new).collect();
        let (mut rows, mut text_bytes, mut line_ends, mut scratch) = (0, 0, Vec::new(), String::new());
        while rows < self.chunk_rows && text_bytes < MAX_CHUNK_TEXT && self.records.advance()? {
            self.records.check_width(builders.len())?;
            for (builder, text) in builders.iter_mut().zip(self.records.cells()) {
                builder
                    .push(text, &mut scratch)
                    .ok_or_else(|| self.records.fault("the file changed while it was read"))?;
                text_bytes += if builder.field.data_type == DataType::Text { text.len() } else { 0 };
            }
            line_ends.extend(self.records.line_ends().bytes().chain([b',']));
            rows += 1;
        }
        let mut batch = Batch::new(builders.into_iter().map(Builder::finish).collect());
        if line_ends.chunks(2).any(|end| end != b"\n,") {
            batch.notes.bytes = line_ends;
        }
        Ok((rows > 0).then_some(batch))
    }
}

struct Builder<'a> {
    field: &'a Field,
    column: Column,
    missing: BitVec,
    styles: Vec<i64>,
    text_ids: HashMap<String, u32>,
}

impl<'a> Builder<'a> {
    fn new(field: &'a Field) -> Self {
        let column = Column::new(Values::empty(&field.data_type));
        Self { field, column, missing: BitVec::new(), styles: Vec::new(), text_ids: HashMap::new() }
    }

    /// `None` if the cell is not of the column's type.
    fn push(&mut self, text: &str, scratch: &mut String) -> Option<()> {
        if let Values::Text(texts) = &mut self.column.values {
            let id = self.text_ids.entry(text.to_owned()).or_insert_with(|| {
                texts.dictionary.push(text.to_owned());
                texts.dictionary.len() as u32 - 1
            });
            texts.ids.push(*id);
            return Some(());
        }
        let cell = match Cell::parse(text) {
            Cell::Integer(integer) if self.field.data_type == DataType::F64 => Cell::Decimal(integer as f64),
            cell => cell,
        };
        match (&mut self.column.values, cell) {
            (Values::F64(values), Cell::Decimal(decimal)) => values.push(decimal),
            (Values::I64(values), Cell::Integer(integer) | Cell::Time(integer)) => values.push(integer),
            (values, Cell::Missing) => values.resize(values.len() + 1),
            _ => return None,
        }
        let is_lossy = !self.field.bounds.iter().any(|bound| bound.is_exact());
        let style = match cell {
            Cell::Missing => VERBATIM,
            Cell::Decimal(decimal) if !decimal.is_finite() => VERBATIM,
            _ if is_lossy => PLAIN,
            _ => cell.style(text, self.styles.last().copied().unwrap_or(PLAIN), scratch),
        };
        if style == VERBATIM {
            self.column.notes.bytes.extend(text.bytes().chain([b',']));
        }
        self.styles.push(style);
        self.missing.push(cell == Cell::Missing);
        Some(())
    }

    fn finish(mut self) -> Column {
        if self.styles.iter().any(|&style| style != PLAIN) {
            self.column.notes.streams.push(self.styles);
        }
        self.column.missing = self.missing.any().then_some(self.missing);
        self.column
    }
}
