//! The header and the directories of format 1. These types are frozen: their fields, in order, are the stored bytes.

use serde::{Deserialize, Serialize};

use super::directory::{self as current, ParsedDirectory};
use super::frame::{deserialize, serialize};
use super::guide::{Guide, Term};
use crate::model::schema::Version;
use crate::{Bound, DataType, Error, Field, Layout, Mode, Result, Schema, Summary, TimeUnit};

/// An id is a place in one of these lists. Format 2 uses the same ids.
pub(super) const MODES: [Mode; 3] = [Mode::Fast, Mode::Best, Mode::Paper];
pub(super) const UNITS: [TimeUnit; 4] =
    [TimeUnit::Second, TimeUnit::Millisecond, TimeUnit::Microsecond, TimeUnit::Nanosecond];

#[derive(Serialize, Deserialize)]
struct Header {
    fields: Vec<StoredField>,
    mode: u8,
    lambda: Option<f64>,
    stable: bool,
    /// The shape, and whether it is in Fortran order.
    layout: Option<(Vec<u64>, bool)>,
    source: Vec<u8>,
}

#[derive(Serialize, Deserialize)]
struct StoredField {
    name: String,
    data_type: StoredType,
    bounds: Vec<f64>,
    always_exact: bool,
    base_error: Option<f64>,
}

macro_rules! define_stored_type {
    ($($number:ident),*) => {
        #[derive(Serialize, Deserialize)]
        enum StoredType {
            $($number,)*
            Timestamp { unit: u32, zone: Option<String> },
            Text,
        }

        impl StoredType {
            fn new(data_type: &DataType) -> Option<Self> {
                Some(match data_type {
                    $(DataType::$number => Self::$number,)*
                    DataType::Timestamp { unit, zone } => {
                        Self::Timestamp { unit: id_of(&UNITS, unit)?.into(), zone: zone.clone() }
                    }
                    DataType::Text => Self::Text,
                })
            }

            fn load(self) -> Option<DataType> {
                Some(match self {
                    $(Self::$number => DataType::$number,)*
                    Self::Timestamp { unit, zone } => DataType::Timestamp { unit: *UNITS.get(unit as usize)?, zone },
                    Self::Text => DataType::Text,
                })
            }
        }
    };
}

define_stored_type!(F64, F32, I8, I16, I32, I64, U8, U16, U32, U64, Bool);

pub(super) fn id_of<T: PartialEq>(known: &[T], item: &T) -> Option<u8> {
    known.iter().position(|known| known == item).map(|id| id as u8)
}

/// Only trimming, splitting and joining write one, so the schema has nothing that format 1 lacks.
pub(super) fn write_header(schema: &Schema) -> Result<Vec<u8>> {
    let store = |field: &Field| {
        Some(StoredField {
            name: field.name.clone(),
            data_type: StoredType::new(&field.data_type)?,
            bounds: field.bounds.iter().copied().map(Bound::get).collect(),
            always_exact: field.always_exact,
            base_error: field.base_error.map(Bound::get),
        })
    };
    let unknown = || Error::invalid("format 1 has no such type or mode");
    serialize(&Header {
        fields: schema.fields.iter().map(store).collect::<Option<_>>().ok_or_else(unknown)?,
        mode: id_of(&MODES, &schema.mode).ok_or_else(unknown)?,
        lambda: schema.lambda,
        stable: schema.stable,
        layout: schema.layout.clone().map(|layout| (layout.shape, layout.fortran_order)),
        source: schema.source.clone(),
    })
}

pub(super) fn read_header(body: &[u8]) -> Option<Schema> {
    let Header { fields, mode, lambda, stable, layout, source } = deserialize(body)?;
    let load = |StoredField { name, data_type, bounds, always_exact, base_error }| {
        Some(Field {
            bounds: bounds.into_iter().map(Bound::new).collect::<Result<_, _>>().ok()?,
            always_exact,
            base_error: base_error.map(Bound::new).transpose().ok()?,
            ..Field::exact(name, StoredType::load(data_type)?)
        })
    };
    Some(Schema {
        version: Version::V1,
        mode: *MODES.get(usize::from(mode))?,
        lambda,
        stable,
        layout: layout.map(|(shape, fortran_order)| Layout { shape, fortran_order }),
        source,
        ..Schema::new(fields.into_iter().map(load).collect::<Option<_>>()?)
    })
}

#[derive(Serialize, Deserialize)]
struct Directory {
    first_row: u64,
    rows: u64,
    columns: Vec<Entry>,
    notes: Option<Extent>,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    rows: u64,
    missing: u64,
    non_finite: u64,
    range: Option<(Scalar, Scalar)>,
    sum: f64,
    /// Reserved, and always 0.
    flags: u8,
    /// The offset, and each term's column and weight.
    guide: Option<(f64, Vec<(usize, f32)>)>,
    /// Each with its error.
    levels: Vec<(f64, Extent)>,
    dictionary: Option<Extent>,
    notes: Option<Extent>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
enum Scalar {
    Float(f64),
    Integer(i128),
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Extent {
    codec: u8,
    bytes: u64,
    checksum: [u8; 4],
}

pub(super) fn write_directory(directory: &current::Directory) -> Result<Vec<u8>> {
    let extent = |current::Extent { codec, bytes, checksum, .. }| Extent { codec, bytes, checksum };
    let scalar = |value| match value {
        crate::Scalar::Float(number) => Scalar::Float(number),
        crate::Scalar::Integer(number) => Scalar::Integer(number),
    };
    let guide = |guide: &Guide| (guide.offset, guide.terms.iter().map(|term| (term.column, term.weight)).collect());
    let store = |entry: &current::ColumnEntry| Entry {
        rows: entry.summary.rows,
        missing: entry.summary.missing,
        non_finite: entry.summary.non_finite,
        range: entry.summary.range.map(|(least, greatest)| (scalar(least), scalar(greatest))),
        sum: entry.summary.sum,
        flags: 0,
        guide: entry.guide.as_ref().map(guide),
        levels: entry.levels.iter().map(|level| (level.error, extent(level.extent))).collect(),
        dictionary: entry.dictionary.map(extent),
        notes: entry.notes.map(extent),
    };
    serialize(&Directory {
        first_row: directory.first_row,
        rows: directory.rows,
        columns: directory.columns.iter().map(store).collect(),
        notes: directory.notes.map(extent),
    })
}

pub(super) fn read_directory(content: &[u8]) -> Option<ParsedDirectory> {
    let Directory { first_row, rows, columns, notes } = deserialize(content)?;
    let extent = |Extent { codec, bytes, checksum }| current::Extent { codec, bytes, checksum, is_inline: false };
    let scalar = |value| match value {
        Scalar::Float(number) => crate::Scalar::Float(number),
        Scalar::Integer(number) => crate::Scalar::Integer(number),
    };
    let term = |(column, weight)| Term { column, weight };
    let level = |(error, stored)| current::LevelEntry { error, extent: extent(stored) };
    let load = |Entry { rows, missing, non_finite, range, sum, flags, guide, levels, dictionary, notes }| {
        let range = range.map(|(least, greatest)| (scalar(least), scalar(greatest)));
        (flags == 0).then(|| current::ColumnEntry {
            summary: Summary { rows, missing, non_finite, fills: 0, range, sum },
            guide: guide.map(|(offset, terms)| Guide { offset, terms: terms.into_iter().map(term).collect() }),
            levels: levels.into_iter().map(level).collect(),
            dictionary: dictionary.map(extent),
            notes: notes.map(extent),
            base_meets_bounds: true,
            ..Default::default()
        })
    };
    let columns = columns.into_iter().map(load).collect::<Option<_>>()?;
    let directory = current::Directory { first_row, rows, columns, notes: notes.map(extent) };
    Some(ParsedDirectory { directory, inline: Default::default(), unsummarised: Vec::new() })
}
