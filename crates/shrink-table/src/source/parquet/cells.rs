//! The physical values of a column chunk to those of a column.

use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{ByteArrayType, DataType as Physical};
use shrink_format::{BitVec, Column, DataType, Text, TimeUnit, Values};

use super::guard::guarded;
use super::kind::Kind;
use super::{DAY_SECONDS, int96};
use crate::{Error, Result};

/// The next `rows` rows.
pub(super) fn read_column(reader: &mut ColumnReader, kind: &Kind, rows: usize) -> Result<Column> {
    let mut cells = Cells { rows, missing: None };
    let values = match (reader, kind) {
        (ColumnReader::BoolColumnReader(reader), _) => cells.read(reader, |&value| Some(u8::from(value)))?.into(),
        (ColumnReader::FloatColumnReader(reader), _) => cells.read(reader, |&value| Some(value))?.into(),
        (ColumnReader::DoubleColumnReader(reader), _) => cells.read(reader, |&value| Some(value))?.into(),
        (ColumnReader::Int96ColumnReader(reader), &Kind::Plain(DataType::Timestamp { unit, .. })) => {
            let ticks: Option<Vec<_>> = cells.present(reader)?.iter().map(|time| int96::to_ticks(time, unit)).collect();
            let fault = "it has times outside the years 1677 to 2262, and so can hold none finer than microseconds";
            cells.spread(ticks.ok_or_else(|| Error::input(fault))?).into()
        }
        (reader, &Kind::Decimal { digits, places }) => {
            decimals(&unscaled(reader, &mut cells, digits)?, places, &kind.data_type())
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
        (ColumnReader::ByteArrayColumnReader(reader), _) => cells.text(reader)?.into(),
        (ColumnReader::FixedLenByteArrayColumnReader(_) | ColumnReader::Int96ColumnReader(_), _) => {
            return Err(other_type());
        }
    };
    Ok(Column { values, missing: cells.missing, notes: Default::default() })
}

/// Whether the next `rows` rows are 96-bit timestamps of which one is too far from 1970 to count in nanoseconds.
pub(super) fn has_far_time(reader: &mut ColumnReader, rows: usize) -> Result<bool> {
    let ColumnReader::Int96ColumnReader(reader) = reader else { return Ok(false) };
    let times = Cells { rows, missing: None }.present(reader)?;
    Ok(times.iter().any(|time| int96::to_ticks(time, TimeUnit::Nanosecond).is_none()))
}

/// The integers that stand for decimals of so many digits.
fn unscaled(reader: &mut ColumnReader, cells: &mut Cells, digits: u32) -> Result<Vec<i128>> {
    let fitting = |integer: i128| (integer.unsigned_abs() < 10_u128.pow(digits)).then_some(integer);
    match reader {
        ColumnReader::Int32ColumnReader(reader) => cells.read(reader, |&value| fitting(value.into())),
        ColumnReader::Int64ColumnReader(reader) => cells.read(reader, |&value| fitting(value.into())),
        ColumnReader::ByteArrayColumnReader(reader) => cells.read(reader, |value| fitting(big_endian(value.data())?)),
        ColumnReader::FixedLenByteArrayColumnReader(reader) => {
            cells.read(reader, |value| fitting(big_endian(value.data())?))
        }
        _ => Err(other_type()),
    }
}

fn decimals(unscaled: &[i128], places: u32, data_type: &DataType) -> Values {
    if *data_type == DataType::F64 {
        let scale = 10_u64.pow(places) as f64;
        return unscaled.iter().map(|&integer| integer as f64 / scale).collect::<Vec<_>>().into();
    }
    let texts: Vec<_> = unscaled.iter().map(|&integer| decimal_text(integer, places as usize)).collect();
    texts.iter().map(String::as_str).collect::<Text>().into()
}

fn other_type() -> Error {
    Error::input("its values are not of its type")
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
        if rows == self.rows && values.len() + nulls == rows {
            Ok(values)
        } else {
            Err(Error::input("its pages end before its rows do"))
        }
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
        let values =
            values.ok_or_else(|| Error::input("a value is outside the range that can be stored for its type"))?;
        Ok(self.spread(values))
    }

    fn text(&mut self, reader: &mut ColumnReaderImpl<ByteArrayType>) -> Result<Text> {
        let present = self.present(reader)?;
        let text: Option<Text> = present.iter().map(|value| str::from_utf8(value.data()).ok()).collect();
        let text = text.ok_or_else(|| Error::input("it holds bytes that are not UTF-8 text"))?;
        Ok(Text { ids: self.spread(text.ids), ..text })
    }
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
