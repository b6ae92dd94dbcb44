use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::error::check_limit;
use crate::{Bound, Error, Key, KeyFill, Mode, Result, Scalar};

const CHUNK_ROWS: usize = 1 << 18;
/// [`Mode::Best`] goes on learning for longer, and finds repeats that lie far apart.
const BEST_CHUNK_ROWS: usize = 1 << 19;
/// Keeps a chunk of a wide table at 32 MiB of 64-bit values.
const CHUNK_CELLS: usize = 1 << 22;
/// With a stride, a chunk has this many of them if its cells allow, so that the runs are long.
const CHUNK_STRIDES: u64 = 256;
const PAPER_CHUNK_CELLS: usize = 1 << 28;
pub(crate) const MAX_COLUMNS: usize = 1 << 16;
pub(crate) const MAX_LAYERS: usize = 32;
pub(crate) const MAX_FILLS: usize = 64;
/// Of all columns together.
pub(crate) const MAX_KEY_SHARES: usize = 1 << 20;

/// The layout of a file. New files have the latest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Version {
    V1 = 1,
    V2 = 2,
}

impl Version {
    /// The latest first.
    pub(crate) const ALL: [Self; 2] = [Self::V2, Self::V1];
}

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
    /// Whether the bounds are fractions of each value's own size, and not in the unit of the values. Not for
    /// [`Mode::Paper`].
    pub pointwise: bool,
    /// Finite values that stand for no reading, such as -9999; at most 64. They are exact at every level, no other value
    /// decodes to one of them, and a [`Summary`](crate::Summary) counts them apart.
    pub fills: Vec<Scalar>,
    /// In a file with a [key](Schema::key), at most 64 more that hold for only some of the keys.
    pub key_fills: Vec<KeyFill>,
    /// In a file with a [key](Schema::key), the fraction of the bounds, from 0 to 1, that holds for each key's rows.
    /// That is how a bound becomes relative to each key's own range. If any key is listed, the others are exact.
    pub key_shares: BTreeMap<Key, f64>,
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
        Self {
            name: name.into(),
            data_type,
            bounds,
            always_exact: false,
            base_error: None,
            pointwise: false,
            fills: Vec::new(),
            key_fills: Vec::new(),
            key_shares: BTreeMap::new(),
        }
    }

    /// The bound that a layer, counted from 0, keeps in the rows of `key`.
    ///
    /// # Panics
    ///
    /// If there is no such layer.
    pub fn bound_for(&self, layer: usize, key: &Key) -> Bound {
        scaled(self.bounds[layer], self.key_share(key))
    }

    /// Whether the values can tell series apart: integers, booleans or text that are stored exactly.
    pub fn can_be_key(&self) -> bool {
        let is_discrete = !self.data_type.is_float() && !matches!(self.data_type, DataType::Timestamp { .. });
        is_discrete && self.bounds.last() == Some(&Bound::EXACT)
    }

    /// How many times the header names a key for this column.
    fn listed_keys(&self) -> usize {
        self.key_shares.len() + self.key_fills.iter().map(|fill| fill.except.len()).sum::<usize>()
    }

    pub(crate) fn key_share(&self, key: &Key) -> f64 {
        if self.key_shares.is_empty() { 1.0 } else { self.key_shares.get(key).copied().unwrap_or(0.0) }
    }

    /// A share of the bounds. They end early if they become exact, or too small to tell apart.
    pub(crate) fn bounds_at(&self, share: f64) -> Vec<Bound> {
        let bounds: Vec<Bound> = self.bounds.iter().map(|&bound| scaled(bound, share)).collect();
        if bounds.is_sorted_by(|coarse, fine| coarse > fine) { bounds } else { vec![Bound::EXACT] }
    }

    fn check(&self, schema: &Schema) -> Result<()> {
        check_limit("layers of a column", self.bounds.len() as u64, MAX_LAYERS as u64)?;
        check_limit("fill values of a column", self.fills.len().max(self.key_fills.len()) as u64, MAX_FILLS as u64)?;
        let mut fills = self.fills.iter().chain(self.key_fills.iter().map(|fill| &fill.value));
        let fault = if !self.bounds.is_sorted_by(|coarse, fine| coarse > fine) {
            "its bounds must run from coarse to fine"
        } else if self.always_exact && self.bounds != [Bound::EXACT] {
            "it is always exact, so its one bound must be 0"
        } else if !self.always_exact && !self.data_type.is_number() {
            "timestamps, booleans and text must be always exact"
        } else if self.pointwise && schema.mode == Mode::Paper {
            "paper mode has no bound for each value"
        } else if !fills.all(|fill| fill.to_f64().is_finite() && self.data_type != DataType::Text) {
            "only finite numbers can be fill values"
        } else if !self.key_fills.is_empty() && schema.key.is_none() {
            "fill values for single keys need a key"
        } else if !self.key_shares.values().all(|share| (0.0..=1.0).contains(share) && schema.key.is_some()) {
            "its shares of the bounds must be from 0 to 1, and need a key"
        } else {
            return Ok(());
        };
        Err(Error::invalid(format_args!("column {:?}: {fault}", self.name)))
    }
}

fn scaled(bound: Bound, share: f64) -> Bound {
    Bound::new(bound.get() * share).unwrap_or(Bound::EXACT)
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
    /// The caller's own description of how the rows tell their time, kept as it is. `shrink-table` sets it where the
    /// types and the source do not say so.
    pub time: Vec<u8>,
    /// The column that says which series each row belongs to, in a table of many sensors. Each key's rows are then coded
    /// as a series, and the rows keep their order. It must be [always exact](Field::always_exact) and
    /// [able to be a key](Field::can_be_key). Not for [`Mode::Paper`].
    pub key: Option<usize>,
    /// For the values of an array whose slowest-changing neighbours lie this many rows apart, as in a stack of images.
    /// The rows of a chunk that are a multiple of it apart are then coded one after another. It must be at least 2, and
    /// is not for a file with a key or for [`Mode::Paper`].
    pub stride: Option<u64>,
    pub(crate) version: Version,
}

impl Schema {
    /// These columns, in [`Mode::Fast`].
    pub fn new(fields: Vec<Field>) -> Self {
        Self {
            fields,
            mode: Mode::Fast,
            lambda: None,
            stable: false,
            layout: None,
            source: Vec::new(),
            time: Vec::new(),
            key: None,
            stride: None,
            version: Version::V2,
        }
    }

    /// The format of the file that this schema was read from, 1 or 2. A [`Writer`](crate::Writer) always writes 2.
    pub fn format_version(&self) -> u8 {
        self.version as u8
    }

    /// The most rows in one [`Batch`](crate::Batch); full batches compress best. [`Mode::Paper`] wants the whole
    /// series in one, so there this is too many to allocate in advance.
    pub fn chunk_rows(&self) -> usize {
        let columns = self.fields.len().max(1);
        let usual_rows = match self.mode {
            Mode::Paper => return PAPER_CHUNK_CELLS / columns,
            Mode::Best if self.version != Version::V1 => BEST_CHUNK_ROWS,
            _ => CHUNK_ROWS,
        };
        let strided_rows = self.stride.unwrap_or(0).saturating_mul(CHUNK_STRIDES).min(CHUNK_CELLS as u64);
        usual_rows.max(strided_rows as usize).min(CHUNK_CELLS / columns)
    }

    /// The rows of a chunk in [`Mode::Fast`].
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
        check_limit("columns", self.fields.len() as u64, MAX_COLUMNS as u64)?;
        let shares = self.fields.iter().map(|field| field.listed_keys() as u64).sum();
        check_limit("bounds and fills for single keys", shares, MAX_KEY_SHARES as u64)?;
        self.fields.iter().try_for_each(|field| field.check(self))?;
        if self.stride.is_some_and(|stride| stride < 2 || self.key.is_some() || self.mode == Mode::Paper) {
            return Err(Error::invalid("a stride must be at least 2, and goes with neither a key nor paper mode"));
        }
        let Some(key) = self.key.map(|key| self.field(key)).transpose()? else { return Ok(()) };
        let fault = if !(key.always_exact && key.can_be_key()) {
            "a key must hold integers, booleans or text, and be always exact"
        } else if self.mode == Mode::Paper {
            "paper mode has no keys"
        } else {
            return Ok(());
        };
        Err(Error::invalid(format_args!("column {:?}: {fault}", key.name)))
    }
}
