use serde::{Deserialize, Serialize};
use shrink_residual::BaseError;

use crate::error::check_limit;
use crate::{Bound, Error, Mode, Result};

const CHUNK_ROWS: usize = 1 << 18;
/// Keeps a chunk of a wide table at 32 MiB of 64-bit values.
const CHUNK_CELLS: usize = 1 << 22;
const PAPER_CHUNK_CELLS: usize = 1 << 28;
const MAX_COLUMNS: u64 = 1 << 16;
const MAX_LAYERS: u64 = 32;

/// What a timestamp counts since 1970-01-01 00:00.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum TimeUnit {
    /// Seconds, without leap seconds.
    Second,
    /// Thousandths of a second.
    Millisecond,
    /// Millionths of a second.
    Microsecond,
    /// Billionths of a second, which reach from the year 1677 to 2262.
    Nanosecond,
}

/// The type of a column.
// The order of the variants is part of the format.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum DataType {
    /// `f64`.
    F64,
    /// `f32`.
    F32,
    /// `i8`.
    I8,
    /// `i16`.
    I16,
    /// `i32`.
    I32,
    /// `i64`.
    I64,
    /// `u8`.
    U8,
    /// `u16`.
    U16,
    /// `u32`.
    U32,
    /// `u64`.
    U64,
    /// Held as [`Values::U8`](crate::Values::U8).
    Bool,
    /// Held as [`Values::I64`](crate::Values::I64).
    Timestamp {
        /// What the values count.
        unit: TimeUnit,
        /// The name of a zone, or an offset. With one, the values count from midnight UTC.
        zone: Option<String>,
    },
    /// UTF-8, held as [`Text`](crate::Text).
    Text,
}

impl DataType {
    /// Whether a column of this type can have error bounds.
    pub fn is_number(&self) -> bool {
        !matches!(self, Self::Bool | Self::Timestamp { .. } | Self::Text)
    }
}

/// A column's name, type and accuracy.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Field {
    /// Need not be unique, and may be empty.
    pub name: String,
    /// The type of the values.
    pub data_type: DataType,
    /// One for each layer, from coarse to fine.
    pub bounds: Vec<Bound>,
    /// Whether the column is exact at every [`Level`](crate::Level). It then has one exact layer and no segments.
    pub always_exact: bool,
    /// How closely the base follows the values. By default the codec chooses.
    pub base_error: Option<Bound>,
}

impl Field {
    /// A column that is exact at every level, as timestamps, booleans and text have to be.
    pub fn exact(name: impl Into<String>, data_type: DataType) -> Self {
        Self { always_exact: true, ..Self::bounded(name, data_type, []) }
    }

    /// A column of numbers with a base and a layer for each distinct bound, in any order. No bound means lossless.
    pub fn bounded(name: impl Into<String>, data_type: DataType, bounds: impl IntoIterator<Item = Bound>) -> Self {
        let mut bounds: Vec<_> = bounds.into_iter().collect();
        bounds.sort_by(|a, b| b.cmp(a));
        bounds.dedup();
        if bounds.is_empty() {
            bounds.push(Bound::EXACT);
        }
        Self { name: name.into(), data_type, bounds, always_exact: false, base_error: None }
    }

    fn check(&self) -> Result<()> {
        check_limit("layers of a column", self.bounds.len() as u64, MAX_LAYERS)?;
        let fault = if !self.bounds.is_sorted_by(|coarse, fine| coarse > fine) {
            "its bounds must run from coarse to fine"
        } else if self.always_exact && self.bounds != [Bound::EXACT] {
            "it is always exact, so its one bound must be 0"
        } else if !self.always_exact && !self.data_type.is_number() {
            "timestamps, booleans and text must be always exact"
        } else {
            return Ok(());
        };
        Err(Error::invalid(format_args!("column {:?}: {fault}", self.name)))
    }
}

/// The array that the values came from. The container keeps it without interpreting it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Layout {
    /// The length of each axis.
    pub shape: Vec<u64>,
    /// Whether the first axis varies fastest.
    pub fortran_order: bool,
}

/// All that is known of a file before its first row.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Schema {
    /// The columns, in order.
    pub fields: Vec<Field>,
    /// How the layers are coded.
    pub mode: Mode,
    /// The λ of [`Mode::Paper`], if not the default.
    pub lambda: Option<f64>,
    /// Whether decoded values, encoded again with the same bounds, must come back unchanged.
    pub stable: bool,
    /// Set where the values came from an array.
    pub layout: Option<Layout>,
    /// The caller's own description of the source, kept as it is. `shrink-table` and the `shrink` command take its first
    /// byte for the source's format, so leave it empty in a file that they are to convert.
    pub source: Vec<u8>,
}

impl Schema {
    /// These columns, in [`Mode::Fast`].
    pub fn new(fields: Vec<Field>) -> Self {
        Self { fields, mode: Mode::Fast, lambda: None, stable: false, layout: None, source: Vec::new() }
    }

    /// The most rows in one [`Batch`](crate::Batch); full batches compress best. [`Mode::Paper`] wants the whole
    /// series in one, so there this is too many to allocate in advance.
    pub fn chunk_rows(&self) -> usize {
        if self.mode == Mode::Paper { PAPER_CHUNK_CELLS / self.fields.len().max(1) } else { self.streamed_chunk_rows() }
    }

    /// The rows of a chunk in the modes whose memory does not grow with the input.
    pub(crate) fn streamed_chunk_rows(&self) -> usize {
        CHUNK_ROWS.min(CHUNK_CELLS / self.fields.len().max(1))
    }

    /// The number of the first column with this name.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.name == name)
    }

    pub(crate) fn field(&self, column: usize) -> Result<&Field> {
        let count = self.fields.len();
        self.fields.get(column).ok_or_else(|| Error::invalid(format_args!("no column {column}: the file has {count}")))
    }

    pub(crate) fn check(&self) -> Result<()> {
        check_limit("columns", self.fields.len() as u64, MAX_COLUMNS)?;
        self.fields.iter().try_for_each(Field::check)
    }

    pub(crate) fn codec_options(&self, field: &Field) -> shrink_residual::Options {
        let base = if field.always_exact {
            BaseError::Skip
        } else {
            field.base_error.map_or(BaseError::Auto, BaseError::Within)
        };
        let options = shrink_residual::Options::default().mode(self.mode).base(base).stable(self.stable);
        match self.lambda {
            Some(lambda) => options.lambda(lambda),
            None => options,
        }
    }
}
