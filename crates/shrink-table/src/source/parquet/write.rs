//! Batches to row groups, one each.

use std::collections::BTreeMap;
use std::io::Write;

use bytes::Bytes;
use parquet::column::writer::{ColumnWriter, ColumnWriterImpl};
use parquet::data_type::{ByteArray, DataType as Physical};
use parquet::errors::{ParquetError, Result as ParquetResult};
use parquet::file::writer::SerializedFileWriter;
use shrink_format::{Batch, Column, DataType, Field, Reader, Selection, TimeUnit, Values};

use super::categories::Categories;
use super::description::Description;
use super::guard::guarded;
use super::kind::Kind;
use super::{DAY_SECONDS, int96};
use crate::source::batches::{chosen_fields, for_each_batch};
use crate::source::frame;
use crate::{DateOrder, Format, Message, Result};

pub(crate) fn write(
    reader: &mut Reader<'_>,
    selection: &Selection,
    dates: Option<DateOrder>,
    output: &mut impl Write,
) -> Result<Vec<Message>> {
    let schema = reader.schema();
    let fields = chosen_fields(schema, selection)?;
    let chosen = selection.chosen(schema)?;
    let mut description = if Format::of(schema)? == Format::Parquet {
        let mut stored = Description::stored(schema)?;
        stored.choose(&chosen);
        stored
    } else {
        let kinds = frame::kinds(schema)?;
        Description::of_fields(&fields, chosen.iter().map(|&column| kinds[column].clone()).collect())?
    };
    let mut groups = Groups {
        writer: description.writer()?,
        categories: description.categories.iter().map(|(&at, of_source)| (at, Categories::new(of_source))).collect(),
        kinds: description.kinds.clone(),
        fields,
    };
    let notices = for_each_batch(reader, selection, dates, |batch| {
        guarded(|| groups.write(batch))?;
        Ok(output.write_all(&std::mem::take(groups.writer.inner_mut()))?)
    })?;
    for (&at, categories) in &groups.categories {
        description.admit(at, &categories.all);
    }
    description.add_metadata(&mut groups.writer);
    output.write_all(&guarded(|| groups.writer.into_inner())?)?;
    Ok(notices)
}

struct Groups {
    writer: SerializedFileWriter<Vec<u8>>,
    categories: BTreeMap<usize, Categories>,
    kinds: Vec<Kind>,
    fields: Vec<Field>,
}

impl Groups {
    fn write(&mut self, batch: &Batch) -> ParquetResult<()> {
        let descriptors = self.writer.schema_descr().columns().to_vec();
        let mut group = self.writer.next_row_group()?;
        for (at, (column, descriptor)) in batch.columns.iter().zip(descriptors).enumerate() {
            if let (Some(categories), Values::Text(text)) = (self.categories.get_mut(&at), &column.values) {
                let missing = column.missing.as_deref().unwrap_or_default();
                let (chunk, close) = categories.write(descriptor, text, missing)?;
                group.append_column(&chunk, close)?;
            } else if let Some(mut writer) = group.next_column()? {
                Cells { column, field: &self.fields[at] }.write(writer.untyped(), &self.kinds[at])?;
                writer.close()?;
            }
        }
        group.close().map(drop)
    }
}

/// One column of a batch.
struct Cells<'a> {
    column: &'a Column,
    field: &'a Field,
}

impl Cells<'_> {
    fn write(&self, writer: &mut ColumnWriter<'_>, kind: &Kind) -> ParquetResult<()> {
        let integer = |row: usize| self.integer(row, kind);
        match (writer, &self.column.values) {
            (ColumnWriter::DoubleColumnWriter(writer), Values::F64(values)) => {
                self.put(writer, |row| Some(values[row]))
            }
            (ColumnWriter::FloatColumnWriter(writer), Values::F32(values)) => self.put(writer, |row| Some(values[row])),
            (ColumnWriter::BoolColumnWriter(writer), _) => self.put(writer, |row| Some(integer(row)? != 0)),
            (ColumnWriter::Int32ColumnWriter(writer), _) => self.put(writer, |row| integer(row)?.try_into().ok()),
            (ColumnWriter::Int64ColumnWriter(writer), _) => self.put(writer, |row| integer(row)?.try_into().ok()),
            (ColumnWriter::Int96ColumnWriter(writer), Values::I64(times))
                if let DataType::Timestamp { unit, .. } = self.field.data_type =>
            {
                self.put(writer, |row| Some(int96::from_ticks(times[row], unit)))
            }
            (ColumnWriter::ByteArrayColumnWriter(writer), Values::Text(text)) if !kind.is_decimal() => {
                let entries: Vec<_> = text.dictionary.iter().map(|entry| Bytes::from(entry.clone())).collect();
                self.put(writer, |row| Some(entries[text.ids[row] as usize].clone().into()))
            }
            (ColumnWriter::ByteArrayColumnWriter(writer), _) => {
                self.put(writer, |row| Some(big_endian(integer(row)?, size_of::<i128>())))
            }
            (ColumnWriter::FixedLenByteArrayColumnWriter(writer), _) => {
                let length = writer.get_descriptor().type_length() as usize;
                self.put(writer, |row| Some(big_endian(integer(row)?, length).into()))
            }
            _ => Err(self.unfit()),
        }
    }

    /// The integer that Parquet stores for a row. It keeps wide unsigned ones in the bits of signed ones.
    fn integer(&self, row: usize, kind: &Kind) -> Option<i128> {
        let is_seconds = matches!(self.field.data_type, DataType::Timestamp { unit: TimeUnit::Second, .. });
        Some(match (&self.column.values, kind) {
            (Values::I64(seconds), Kind::Date) => (seconds[row] / DAY_SECONDS).into(),
            (Values::I64(seconds), _) if is_seconds => i128::from(seconds[row]) * 1000,
            (Values::F64(values), &Kind::Decimal { places, .. }) => {
                (values[row] * 10_u64.pow(places) as f64).round() as i128
            }
            (Values::Text(text), _) => text.get(row)?.replace('.', "").parse().ok()?,
            (Values::I8(values), _) => values[row].into(),
            (Values::I16(values), _) => values[row].into(),
            (Values::I32(values), _) => values[row].into(),
            (Values::I64(values), _) => values[row].into(),
            (Values::U8(values), _) => values[row].into(),
            (Values::U16(values), _) => values[row].into(),
            (Values::U32(values), _) => (values[row] as i32).into(),
            (Values::U64(values), _) => (values[row] as i64).into(),
            _ => return None,
        })
    }

    fn put<P: Physical>(
        &self,
        writer: &mut ColumnWriterImpl<'_, P>,
        value: impl Fn(usize) -> Option<P::T>,
    ) -> ParquetResult<()> {
        let is_optional = writer.get_descriptor().max_def_level() > 0;
        let mut levels = vec![1; self.column.values.len()];
        self.column.missing.iter().flat_map(|missing| missing.iter_ones()).for_each(|row| levels[row] = 0);
        let values: Option<Vec<_>> = (0..levels.len()).filter(|&row| levels[row] == 1).map(value).collect();
        let values = values.filter(|values| is_optional || values.len() == levels.len()).ok_or_else(|| self.unfit())?;
        writer.write_batch(&values, is_optional.then_some(&levels[..]), None).map(drop)
    }

    fn unfit(&self) -> ParquetError {
        ParquetError::General(format!("column {:?} has a value that its Parquet type cannot hold", self.field.name))
    }
}

fn big_endian(integer: i128, length: usize) -> ByteArray {
    (0..length).rev().map(|byte| (integer >> (8 * byte).min(127)) as u8).collect::<Vec<_>>().into()
}
