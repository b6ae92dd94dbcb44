//! Generated tables as files.

use std::io::Cursor;

use anyhow::{Result, ensure};
use shrink_format::{Batch, Bound, Column, DataType, Field, Level, Mode, Reader, Schema, Selection, Values, Writer};

use crate::listing::levels;

/// The rows of one chunk, and their schema.
pub(super) struct Table {
    pub(super) schema: Schema,
    pub(super) batch: Batch,
}

impl Table {
    pub(super) fn new(mode: Mode) -> Self {
        let mut schema = Schema::new(Vec::new());
        schema.mode = mode;
        Self { schema, batch: Batch::default() }
    }

    /// Adds a column, which is always exact if it has no bounds.
    pub(super) fn add(&mut self, name: &str, data_type: &DataType, bounds: &[f64], column: Column) -> &mut Field {
        self.schema.fields.push(if bounds.is_empty() || !data_type.is_number() {
            Field::exact(name, data_type.clone())
        } else {
            Field::bounded(name, data_type.clone(), bounds.iter().map(|&bound| Bound::new(bound).unwrap()))
        });
        self.batch.columns.push(column);
        self.schema.fields.last_mut().unwrap()
    }

    pub(super) fn file(self) -> Result<Vec<u8>> {
        file(self.schema, &[self.batch])
    }
}

/// A file with a chunk for each batch. Every level is checked against them, so its listing can be trusted.
pub(super) fn file(schema: Schema, batches: &[Batch]) -> Result<Vec<u8>> {
    let mut writer = Writer::new(Vec::new(), schema.clone())?;
    batches.iter().try_for_each(|batch| writer.write(batch.clone()))?;
    let file = writer.finish()?.0;

    for (number, field) in schema.fields.iter().enumerate() {
        for (name, level) in levels(field) {
            let mut reader = Reader::new(Cursor::new(&file))?;
            for (part, batch) in reader.read(&Selection::default().columns([number]).level(level))?.zip(batches) {
                let part = part?;
                let bound = match level {
                    Level::Base => Some(part.errors[0]),
                    Level::Within(bound) | Level::Pointwise(bound) => Some(bound.get()),
                    _ => field.bounds.last().filter(|bound| !bound.is_exact()).map(|bound| bound.get()),
                };
                let holds = is_within(
                    &batch.columns[number],
                    &part.batch.columns[0].values,
                    bound,
                    field.pointwise && level != Level::Base,
                );
                ensure!(holds, "column {:?} misses at {name}", field.name);
            }
        }
    }
    Ok(file)
}

/// Without a bound, the bits have to match.
fn is_within(original: &Column, decoded: &Values, bound: Option<f64>, is_pointwise: bool) -> bool {
    let width = decoded.width() as usize;
    let (before, after) = (original.values.to_f64(), decoded.to_f64());
    (0..before.len()).filter(|&row| !original.is_missing(row)).all(|row| {
        let bytes = row * width..(row + 1) * width;
        let is_close = |bound: f64| {
            // The comparison itself rounds integers of more than 53 bits.
            let is_wide = matches!(decoded, Values::I64(_) | Values::U64(_));
            let rounding = if is_wide { before[row].abs().max(after[row].abs()) * 2.0 * f64::EPSILON } else { 0.0 };
            (before[row] - after[row]).abs() <= bound * if is_pointwise { before[row].abs() } else { 1.0 } + rounding
        };
        original.values.as_bytes()[bytes.clone()] == decoded.as_bytes()[bytes] || bound.is_some_and(is_close)
    })
}
