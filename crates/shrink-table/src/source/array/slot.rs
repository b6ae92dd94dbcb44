//! One column's place in a row: its NumPy type, and the copying between rows and columns.

use std::borrow::Cow;
use std::ops::Range;

use shrink_format::{BitVec, Column, DataType, Text, TimeUnit, Values};

use crate::{Cause, Error, Result};

/// NumPy's `NaT`.
const NOT_A_TIME: i64 = i64::MIN;
/// NumPy keeps text as UTF-32.
const CHAR_BYTES: usize = 4;

/// Each type of fixed width, with its code less the byte order.
const TYPES: [(&str, DataType); 15] = [
    ("f8", DataType::F64),
    ("f4", DataType::F32),
    ("i1", DataType::I8),
    ("i2", DataType::I16),
    ("i4", DataType::I32),
    ("i8", DataType::I64),
    ("u1", DataType::U8),
    ("u2", DataType::U16),
    ("u4", DataType::U32),
    ("u8", DataType::U64),
    ("b1", DataType::Bool),
    ("M8[s]", DataType::Timestamp { unit: TimeUnit::Second, zone: None }),
    ("M8[ms]", DataType::Timestamp { unit: TimeUnit::Millisecond, zone: None }),
    ("M8[us]", DataType::Timestamp { unit: TimeUnit::Microsecond, zone: None }),
    ("M8[ns]", DataType::Timestamp { unit: TimeUnit::Nanosecond, zone: None }),
];

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Slot {
    pub(super) data_type: DataType,
    /// In bytes, and never 0.
    pub(super) width: usize,
    big_endian: bool,
}

impl Slot {
    /// Little-endian and without a time zone. `chars` is the room for text.
    pub(super) fn new(data_type: &DataType, chars: usize) -> Self {
        let (data_type, width) = match *data_type {
            DataType::Text => (DataType::Text, chars.max(1) * CHAR_BYTES),
            DataType::Timestamp { unit, .. } => (DataType::Timestamp { unit, zone: None }, size_of::<i64>()),
            _ => (data_type.clone(), Values::empty(data_type).width() as usize),
        };
        Self { data_type, width, big_endian: false }
    }

    /// From a code such as `<f8`.
    pub(super) fn parse(code: &str) -> Option<Self> {
        let kind = code.strip_prefix(['<', '>', '|'])?;
        let slot = match kind.strip_prefix('U') {
            Some(chars) => Self::new(&DataType::Text, chars.parse().ok().filter(|chars| (1..1 << 24).contains(chars))?),
            None => Self::new(&TYPES.iter().find(|entry| entry.0 == kind)?.1, 0),
        };
        Some(Self { big_endian: code.starts_with('>') && slot.width > 1, ..slot })
    }

    pub(super) fn code(&self) -> String {
        let order = match (self.width, self.big_endian) {
            (1, _) => '|',
            (_, true) => '>',
            (_, false) => '<',
        };
        match TYPES.iter().find(|entry| entry.1 == self.data_type) {
            Some((kind, _)) => format!("{order}{kind}"),
            None => format!("{order}U{}", self.width / CHAR_BYTES),
        }
    }

    /// Makes `column` of `rows` cells, which `fill` writes side by side as the file has them.
    pub(super) fn read(
        &self,
        column: &mut Column,
        rows: usize,
        fill: impl FnOnce(&mut [u8]) -> Result<()>,
    ) -> Result<()> {
        if self.data_type == DataType::Text {
            let mut cells = vec![0; rows * self.width];
            fill(&mut cells)?;
            self.swap(&mut cells);
            let texts: Option<Vec<_>> = cells.chunks_exact(self.width).map(decode_text).collect();
            let texts = texts.ok_or_else(|| Error::input("the array holds text that is not Unicode"))?;
            column.values = texts.iter().map(String::as_str).collect::<Text>().into();
            return Ok(());
        }
        column.values.resize(rows);
        fill(column.values.as_bytes_mut())?;
        self.swap(column.values.as_bytes_mut());
        if let (DataType::Timestamp { .. }, Values::I64(times)) = (&self.data_type, &column.values) {
            let missing = || times.iter().map(|&time| time == NOT_A_TIME).collect::<BitVec>();
            column.missing = times.contains(&NOT_A_TIME).then(missing);
        }
        Ok(())
    }

    /// Turns a column's numbers into those of the file, for [`Slot::cells`]: of this slot's type and byte order, and
    /// with NaN or `NaT` where they are missing.
    pub(super) fn prepare(&self, column: &mut Column) -> Result<()> {
        let missing = column.missing.as_deref().unwrap_or_default();
        match (&self.data_type, &mut column.values) {
            (DataType::Text, _) => return Ok(()),
            (DataType::Timestamp { .. }, Values::I64(times)) => {
                missing.iter_ones().for_each(|row| times[row] = NOT_A_TIME);
            }
            // Missing floats are decoded as NaN.
            (DataType::F64, Values::F64(_)) | (DataType::F32, Values::F32(_)) => {}
            (DataType::F64, values) => {
                let mut floats = values.to_f64();
                missing.iter_ones().for_each(|row| floats[row] = f64::NAN);
                *values = floats.into();
            }
            _ if missing.any() => return Err(Error::inconsistent()),
            // The plan has seen to it that these fit, and so they have the same bytes.
            (DataType::I64, Values::I64(_) | Values::U64(_)) => {}
            (DataType::I64, narrow) => *narrow = narrow.to_f64().iter().map(|&it| it as i64).collect::<Vec<_>>().into(),
            _ => {}
        }
        self.swap(column.values.as_bytes_mut());
        Ok(())
    }

    /// Some cells of a prepared column side by side, as the file has them.
    pub(super) fn cells<'a>(&self, column: &'a Column, rows: Range<usize>) -> Result<Cow<'a, [u8]>> {
        let Values::Text(text) = &column.values else {
            return Ok(column.values.as_bytes()[rows.start * self.width..rows.end * self.width].into());
        };
        let mut cells = vec![0; rows.len() * self.width];
        for (row, cell) in rows.zip(cells.chunks_exact_mut(self.width)) {
            encode_text(text.get(row).filter(|_| !column.is_missing(row)).unwrap_or_default(), cell)?;
        }
        self.swap(&mut cells);
        Ok(cells.into())
    }

    /// Between the file's byte order and this machine's.
    fn swap(&self, cells: &mut [u8]) {
        if self.big_endian != cfg!(target_endian = "big") {
            let unit = if self.data_type == DataType::Text { CHAR_BYTES } else { self.width };
            cells.chunks_exact_mut(unit).for_each(<[u8]>::reverse);
        }
    }

    /// Copies cells that start `from_step` bytes apart to places that start `to_step` bytes apart.
    pub(super) fn copy(&self, from: &[u8], from_step: usize, to: &mut [u8], to_step: usize) {
        let pairs = from.chunks(from_step).zip(to.chunks_mut(to_step));
        // With a constant width each copy is one move, not a call.
        match self.width {
            8 => pairs.for_each(|(from, to)| to[..8].copy_from_slice(&from[..8])),
            4 => pairs.for_each(|(from, to)| to[..4].copy_from_slice(&from[..4])),
            2 => pairs.for_each(|(from, to)| to[..2].copy_from_slice(&from[..2])),
            width => pairs.for_each(|(from, to)| to[..width].copy_from_slice(&from[..width])),
        }
    }
}

fn decode_text(cell: &[u8]) -> Option<String> {
    let chars = cell.as_chunks().0.iter().map(|&bytes| char::from_u32(u32::from_ne_bytes(bytes)));
    Some(chars.collect::<Option<String>>()?.trim_end_matches('\0').to_owned())
}

fn encode_text(text: &str, cell: &mut [u8]) -> Result<()> {
    if text.ends_with('\0') || text.chars().count() * CHAR_BYTES > cell.len() {
        return Err(Cause::CannotHold
            .with(format!("NumPy would cut the text {text:?} short: write Parquet or CSV"))
            .into());
    }
    for (place, char) in cell.as_chunks_mut().0.iter_mut().zip(text.chars()) {
        *place = u32::from(char).to_ne_bytes();
    }
    Ok(())
}
