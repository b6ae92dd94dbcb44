//! Row groups to batches.

use std::collections::HashSet;
use std::io::{Read, SeekFrom};
use std::sync::Arc;

use bytes::Bytes;
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::{DataType as Physical, Int96};
use parquet::file::metadata::{ParquetMetaData, RowGroupMetaData};
use parquet::file::serialized_reader::SerializedPageReader;
use shrink_format::{Batch, BitVec, Column, DataType, Field, Schema, Text, Values};

use super::description::{Description, read_footer};
use super::kind::Kind;
use super::{DAY_NANOSECONDS, DAY_SECONDS, EPOCH_JULIAN_DAY, categories, damaged, guarded};
use crate::input::{Input, Seekable};
use crate::table::{Batches, free_value_columns};
use crate::{Error, Result};

/// Rows are read this many at a time, so that a chunk can end early once it has `MAX_CHUNK_TEXT` bytes of text.
const STEP_ROWS: usize = 1 << 14;
const MAX_CHUNK_TEXT: usize = 1 << 26;

pub(crate) fn survey(input: &mut Input<'_>) -> Result<Schema> {
    let file = input.seekable()?;
    let footer = read_footer(file)?;
    let mut description = Description::of_footer(&footer)?;
    let kinds = description.kinds()?;
    if kinds.is_empty() {
        return Err(Error::input("the Parquet file has no columns"));
    }
    for column in description.categorical_columns() {
        if kinds[column] == Kind::Plain(DataType::Text) {
            let (mut known, mut all) = (HashSet::new(), Vec::new());
            for group in footer.row_groups() {
                let mut pages = pages(file, group, column)?;
                let entries = guarded(|| categories::read(&mut pages))?.into_iter().flatten();
                all.extend(entries.filter(|entry| known.insert(entry.clone())));
            }
            description.categories.insert(column, all);
        }
    }
    let field =
        |(column, kind): (&Arc<parquet::schema::types::Type>, &Kind)| Field::exact(column.name(), kind.data_type());
    let mut schema = Schema::new(description.columns.iter().zip(&kinds).map(field).collect());
    let index = description.index_names();
    free_value_columns(&mut schema.fields, |column| {
        matches!(kinds[column], Kind::Plain(_)) && !index.iter().any(|name| name == description.columns[column].name())
    });
    schema.source = description.to_source()?;
    Ok(schema)
}

/// Takes one column of one row group into memory, still compressed.
fn pages(file: &mut dyn Seekable, group: &RowGroupMetaData, column: usize) -> Result<SerializedPageReader<Bytes>> {
    let chunk = group.columns().get(column).ok_or_else(damaged)?;
    if let Some(path) = chunk.file_path().filter(|path| !path.is_empty()) {
        return Err(Error::input(format_args!("its rows are in other files, such as {path:?}: compress those")));
    }
    // Some writers give 0 as the offset of a dictionary that is not there.
    let start = chunk.dictionary_page_offset().filter(|&offset| offset > 0).unwrap_or(chunk.data_page_offset());
    let [start, length] = [start, chunk.compressed_size()].map(|number| u64::try_from(number).map_err(|_| damaged()));
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(start?))?;
    file.take(length?).read_to_end(&mut bytes)?;
    guarded(|| {
        let at_start = chunk.clone().into_builder().set_dictionary_page_offset(None).set_data_page_offset(0).build()?;
        SerializedPageReader::new(Arc::new(Bytes::from(bytes)), &at_start, group.num_rows() as usize, None)
    })
}

pub(crate) fn batches<'a>(input: &'a mut Input<'_>, chunk_rows: usize) -> Result<Box<dyn Batches + 'a>> {
    let file = input.seekable()?;
    let footer = read_footer(file)?;
    let kinds = Description::of_footer(&footer)?.kinds()?;
    Ok(Box::new(Rows { file, footer, kinds, chunk_rows, groups_opened: 0, readers: Vec::new(), rows_left: 0 }))
}

struct Rows<'a> {
    file: &'a mut dyn Seekable,
    footer: ParquetMetaData,
    kinds: Vec<Kind>,
    chunk_rows: usize,
    groups_opened: usize,
    /// Those of the open row group, which has `rows_left`.
    readers: Vec<ColumnReader>,
    rows_left: usize,
}

impl Rows<'_> {
    /// Opens row groups until one has rows.
    fn has_rows(&mut self) -> Result<bool> {
        while self.rows_left == 0 {
            let Some(group) = self.footer.row_groups().get(self.groups_opened) else { return Ok(false) };
            self.groups_opened += 1;
            self.rows_left = usize::try_from(group.num_rows()).map_err(|_| damaged())?;
            self.readers.clear();
            for column in 0..self.kinds.len() {
                let pages = Box::new(pages(self.file, group, column)?);
                if group.column(column).num_values() != group.num_rows() {
                    return Err(damaged());
                }
                self.readers.push(get_column_reader(group.schema_descr().column(column), pages));
            }
        }
        Ok(true)
    }

    fn step(&mut self, rows: usize) -> Result<Batch> {
        self.rows_left -= rows;
        let schema = self.footer.file_metadata().schema_descr();
        let column = |(at, (reader, kind))| {
            read_column(reader, kind, rows).map_err(|error| {
                let (name, group) = (schema.get_column_root(at).name(), self.groups_opened - 1);
                Error::input(format_args!("column {name:?}, row group {group}: {error}"))
            })
        };
        Ok(Batch::new(self.readers.iter_mut().zip(&self.kinds).enumerate().map(column).collect::<Result<_>>()?))
    }
}

impl Batches for Rows<'_> {
    fn next(&mut self, _spare: Option<Batch>) -> Result<Option<Batch>> {
        let (mut steps, mut rows, mut text_bytes) = (Vec::new(), 0, 0);
        while rows < self.chunk_rows && text_bytes < MAX_CHUNK_TEXT && self.has_rows()? {
            let step = self.step(STEP_ROWS.min(self.rows_left).min(self.chunk_rows - rows))?;
            rows += step.rows();
            for column in &step.columns {
                if let Values::Text(text) = &column.values {
                    text_bytes += text.dictionary.iter().map(String::len).sum::<usize>();
                }
            }
            steps.push(step);
        }
        Ok((rows > 0).then(|| Batch::concat(&steps)).transpose()?)
    }
}

fn read_column(reader: &mut ColumnReader, kind: &Kind, rows: usize) -> Result<Column> {
    let mut cells = Cells { rows, missing: None };
    let values = match (reader, kind) {
        (ColumnReader::BoolColumnReader(reader), _) => cells.read(reader, |&value| Some(u8::from(value)))?.into(),
        (ColumnReader::FloatColumnReader(reader), _) => cells.read(reader, |&value| Some(value))?.into(),
        (ColumnReader::DoubleColumnReader(reader), _) => cells.read(reader, |&value| Some(value))?.into(),
        (ColumnReader::Int96ColumnReader(reader), _) => cells.read(reader, nanoseconds)?.into(),
        (reader, &Kind::Decimal { digits, places }) => {
            let fitting = |integer: i128| (integer.unsigned_abs() < 10_u128.pow(digits)).then_some(integer);
            let integers = match reader {
                ColumnReader::Int32ColumnReader(reader) => cells.read(reader, |&value| fitting(value.into())),
                ColumnReader::Int64ColumnReader(reader) => cells.read(reader, |&value| fitting(value.into())),
                ColumnReader::ByteArrayColumnReader(reader) => {
                    cells.read(reader, |value| fitting(big_endian(value.data())?))
                }
                ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                    cells.read(reader, |value| fitting(big_endian(value.data())?))
                }
                _ => Err(damaged()),
            }?;
            if kind.data_type() == DataType::F64 {
                let scale = 10_u64.pow(places) as f64;
                integers.iter().map(|&integer| integer as f64 / scale).collect::<Vec<_>>().into()
            } else {
                let texts: Vec<_> = integers.iter().map(|&integer| decimal_text(integer, places as usize)).collect();
                texts.iter().map(String::as_str).collect::<Text>().into()
            }
        }
        (ColumnReader::Int32ColumnReader(reader), _) => match kind.data_type() {
            DataType::I8 => cells.read(reader, |&value| i8::try_from(value).ok())?.into(),
            DataType::I16 => cells.read(reader, |&value| i16::try_from(value).ok())?.into(),
            DataType::U8 => cells.read(reader, |&value| u8::try_from(value).ok())?.into(),
            DataType::U16 => cells.read(reader, |&value| u16::try_from(value).ok())?.into(),
            DataType::U32 => cells.read(reader, |&value| Some(value as u32))?.into(),
            DataType::I32 => cells.read(reader, |&value| Some(value))?.into(),
            _ => cells.read(reader, |&days| Some(i64::from(days) * DAY_SECONDS))?.into(),
        },
        (ColumnReader::Int64ColumnReader(reader), Kind::Plain(DataType::U64)) => {
            cells.read(reader, |&value| Some(value as u64))?.into()
        }
        (ColumnReader::Int64ColumnReader(reader), _) => cells.read(reader, |&value| Some(value))?.into(),
        (ColumnReader::ByteArrayColumnReader(reader), _) => {
            let present = cells.present(reader)?;
            let texts: Option<Vec<_>> = present.iter().map(|value| str::from_utf8(value.data()).ok()).collect();
            let text: Text =
                texts.ok_or_else(|| Error::input("it holds bytes that are not UTF-8 text"))?.into_iter().collect();
            Text { ids: cells.spread(text.ids), ..text }.into()
        }
        (ColumnReader::FixedLenByteArrayColumnReader(_), _) => return Err(damaged()),
    };
    Ok(Column { values, missing: cells.missing, notes: Default::default() })
}

/// Reads the next rows of one column, and notes which are null.
struct Cells {
    rows: usize,
    missing: Option<BitVec>,
}

impl Cells {
    fn present<P: Physical>(&mut self, reader: &mut ColumnReaderImpl<P>) -> Result<Vec<P::T>> {
        let (mut levels, mut values) = (Vec::new(), Vec::new());
        let (rows, ..) = guarded(|| reader.read_records(self.rows, Some(&mut levels), None, &mut values))?;
        self.missing = (values.len() < rows).then(|| levels.iter().map(|&level| level == 0).collect());
        let nulls = self.missing.as_ref().map_or(0, |missing| missing.count_ones());
        if rows == self.rows && values.len() + nulls == rows { Ok(values) } else { Err(damaged()) }
    }

    /// One value for each row, from one for each row that is not null.
    fn spread<T: Default>(&self, present: Vec<T>) -> Vec<T> {
        let Some(missing) = &self.missing else { return present };
        let mut present = present.into_iter();
        missing.iter().map(|is_missing| if *is_missing { None } else { present.next() }.unwrap_or_default()).collect()
    }

    fn read<P: Physical, T: Default>(
        &mut self,
        reader: &mut ColumnReaderImpl<P>,
        convert: impl Fn(&P::T) -> Option<T>,
    ) -> Result<Vec<T>> {
        let values: Option<_> = self.present(reader)?.iter().map(convert).collect();
        Ok(self.spread(
            values.ok_or_else(|| Error::input("a value is outside the range that can be stored for its type"))?,
        ))
    }
}

fn nanoseconds(time: &Int96) -> Option<i64> {
    let &[low, high, day] = time.data() else { return None };
    let of_day = i128::from((u64::from(high) << 32 | u64::from(low)) as i64);
    i64::try_from(i128::from(i64::from(day as i32) - EPOCH_JULIAN_DAY) * i128::from(DAY_NANOSECONDS) + of_day).ok()
}

fn big_endian(bytes: &[u8]) -> Option<i128> {
    let (&first, rest) = bytes.split_first()?;
    rest.iter().try_fold(i128::from(first as i8), |high, &byte| Some(high.checked_mul(256)? + i128::from(byte)))
}

fn decimal_text(integer: i128, places: usize) -> String {
    let mut text = format!("{integer:0width$}", width = places + 1 + usize::from(integer < 0));
    if places > 0 {
        text.insert(text.len() - places, '.');
    }
    text
}
