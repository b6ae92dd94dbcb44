//! What `info` tells of a file, in any front end.

use serde::{Serialize, Serializer};
use shrink_format::{ColumnInfo, DataType, Field, Info, LevelInfo, Scalar, Schema};

use crate::meaning::names::column_names;
use crate::source::kind::{type_name, unit_name};
use crate::source::text;
use crate::support::wording;
use crate::{Detected, Format, Syntax};

/// A file's source, columns and sizes, arranged for people. Serialised, it is what `shrink info --json` prints.
///
/// ```
/// use std::io::{Cursor, sink};
/// use shrink_table::{Contents, Options, compress};
///
/// let done = compress(Cursor::new("temp\n11.8\n12.4\n"), sink(), &Options::default().bounds("0.1,0".parse()?))?;
/// let contents = Contents::of(&done.info);
/// assert_eq!((contents.source, contents.rows), ("csv", 2));
/// assert_eq!(contents.columns[0].layers[0].bound, Some(0.1));
/// # Ok::<(), shrink_table::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Contents {
    /// What the file was made from: `csv`, `npy`, `raw`, `parquet` or `unknown`.
    pub source: &'static str,
    /// How a text source was read, if this version can tell.
    pub text: Option<TextContents>,
    /// How the layers are coded.
    pub mode: &'static str,
    /// The length of each axis, if the source was an array.
    pub shape: Option<Vec<u64>>,
    /// Whether that array's first axis varies fastest.
    pub fortran_order: bool,
    /// The names of the columns that tell a row's time.
    pub time: Vec<String>,
    /// The name of the column that tells which series a row belongs to.
    pub key: Option<String>,
    /// The number of rows.
    pub rows: u64,
    /// The number of chunks.
    pub chunks: u64,
    /// The size of the whole file.
    pub bytes: u64,
    /// The columns, in order. Text that is no table has none.
    pub columns: Vec<ColumnContents>,
}

/// One column of [`Contents`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ColumnContents {
    /// As [`column_names`] gives it.
    pub name: String,
    /// The type of the values.
    #[serde(rename = "type", serialize_with = "serialize_type")]
    pub data_type: DataType,
    /// What timestamps count: `s`, `ms`, `us` or `ns`.
    pub unit: Option<&'static str>,
    /// The zone of timestamps that have one.
    pub zone: Option<String>,
    /// Whether the column is exact at every level. It then has no base, and one layer.
    pub always_exact: bool,
    /// Whether the layers' bounds are fractions of each value's size. Their errors are absolute all the same.
    pub pointwise: bool,
    /// The number of missing rows.
    pub missing: u64,
    /// The values that stand for no reading, which are exact at every level.
    #[serde(serialize_with = "serialize_numbers")]
    pub fills: Vec<Scalar>,
    /// Those that stand for no reading in the rows of some keys, and are readings for the others.
    #[serde(serialize_with = "serialize_numbers")]
    pub key_fills: Vec<Scalar>,
    /// The number of rows that hold a fill value.
    pub fill_rows: u64,
    /// The base, unless the column is always exact.
    pub base: Option<LevelContents>,
    /// From coarse to fine.
    pub layers: Vec<LevelContents>,
    /// The size of the column's strings, and of its spelling in a text source.
    pub side_bytes: u64,
}

/// The base or one layer of a column.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LevelContents {
    /// The bound that was asked for. The base has none.
    pub bound: Option<f64>,
    /// The largest error at this level, as the encoder measured it.
    pub error: f64,
    /// Its own size, without the levels before it.
    pub bytes: u64,
    /// That size as a fraction of the whole file.
    pub share: f64,
}

/// How a text source was read, with its columns by name. [`Detected`] explains each field.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields are those of `Detected`")]
pub struct TextContents {
    /// As [`Syntax`] shows it.
    pub syntax: String,
    pub encoding: String,
    pub byte_order_mark: bool,
    /// `LF`, `CRLF` or `CR`.
    pub line_end: String,
    pub separator: char,
    pub decimal_mark: char,
    pub header_rows: usize,
    pub title_lines: usize,
    pub times: Vec<Spelling>,
    pub time_columns: Vec<String>,
    pub units: Vec<Spelling>,
    pub remarks: Vec<String>,
}

/// How the cells of a column are written in a text source.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Spelling {
    /// The column's name.
    pub column: String,
    /// A phrase for people, whose wording may change.
    pub written: String,
}

impl TextContents {
    pub(super) fn of(detected: Detected, names: &[String]) -> Self {
        let spelling = |(at, written): (usize, String)| Spelling { column: names[at].clone(), written };
        Self {
            syntax: detected.syntax.to_string(),
            encoding: detected.encoding,
            byte_order_mark: detected.byte_order_mark,
            line_end: detected.line_end.replace('\r', "CR").replace('\n', "LF"),
            separator: detected.separator,
            decimal_mark: detected.decimal_mark,
            header_rows: detected.header_rows,
            title_lines: detected.title_lines,
            times: detected.times.into_iter().map(spelling).collect(),
            time_columns: detected.time_columns.into_iter().map(|at| names[at].clone()).collect(),
            units: detected.units.into_iter().map(spelling).collect(),
            remarks: detected.remarks,
        }
    }
}

impl Contents {
    /// Arranges the figures that [`Reader::info`](crate::Reader::info) gives.
    pub fn of(info: &Info) -> Self {
        let schema = &*crate::source::text::schema_with_time(info);
        // A description that this version cannot read leaves the other figures worth showing.
        let text = Detected::of(schema).ok().flatten();
        let is_table = text.as_ref().is_none_or(|text| text.syntax != Syntax::Unstructured);
        let names = column_names(schema);
        let columns = names.iter().zip(&schema.fields).zip(&info.columns).filter(|_| is_table);
        let time = text::time_parts(schema).unwrap_or_default();
        Self {
            source: source_name(schema),
            text: text.map(|detected| TextContents::of(detected, &names)),
            mode: schema.mode.name(),
            shape: schema.layout.as_ref().map(|layout| layout.shape.clone()),
            fortran_order: schema.layout.as_ref().is_some_and(|layout| layout.fortran_order),
            time: time.iter().map(|part| names[part.0].clone()).collect(),
            key: schema.key.map(|key| names[key].clone()),
            rows: info.rows,
            chunks: info.chunks,
            bytes: info.bytes,
            columns: columns
                .map(|((name, field), column)| ColumnContents::of(name, field, column, info.bytes))
                .collect(),
        }
    }
}

impl ColumnContents {
    fn of(name: &str, field: &Field, column: &ColumnInfo, file_bytes: u64) -> Self {
        let level =
            |bound, error, bytes| LevelContents { bound, error, bytes, share: bytes as f64 / file_bytes as f64 };
        let LevelInfo { error: base_error, bytes: base_bytes, .. } = column.base;
        // The base of an exact column is never read by itself, so it counts as part of the one layer.
        let hidden_bytes = if field.always_exact { base_bytes } else { 0 };
        let layers = field.bounds.iter().zip(&column.layers);
        let layers = layers.map(|(bound, layer)| level(Some(bound.get()), layer.error, layer.bytes + hidden_bytes));
        let (unit, zone) = match &field.data_type {
            DataType::Timestamp { unit, zone } => (Some(unit_name(*unit)), zone.clone()),
            _ => (None, None),
        };
        Self {
            name: name.to_owned(),
            data_type: field.data_type.clone(),
            unit,
            zone,
            always_exact: field.always_exact,
            pointwise: field.pointwise,
            missing: column.summary.missing,
            fills: field.fills.clone(),
            key_fills: field.key_fills.iter().map(|fill| fill.value).collect(),
            fill_rows: column.summary.fills,
            base: (!field.always_exact).then(|| level(None, base_error, base_bytes)),
            layers: layers.collect(),
            side_bytes: column.side_bytes,
        }
    }

    /// The type in one word, such as `f64`, `text` or `timestamp`.
    pub fn type_name(&self) -> String {
        type_name(&self.data_type)
    }

    /// A level's name, which also selects it: `base`, `0.25` or `0.1%each`. A long bound is rounded up.
    pub fn level_name(&self, bound: Option<f64>) -> String {
        bound.map_or_else(|| "base".to_owned(), |bound| wording::bound(bound, self.pointwise))
    }

    /// The fill values as people write them, with commas between them.
    pub fn fill_names(&self) -> String {
        wording::fills(&self.fills, &self.key_fills, &self.data_type)
    }
}

pub(super) fn source_name(schema: &Schema) -> &'static str {
    match Format::of(schema) {
        Ok(Format::Raw) => "raw",
        Ok(format) => format.extension(),
        Err(_) => "unknown",
    }
}

pub(super) fn serialize_type<S: Serializer>(data_type: &DataType, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&type_name(data_type))
}

/// As bare numbers, without the name of their variant.
pub(super) fn serialize_numbers<S: Serializer>(numbers: &[Scalar], serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    #[serde(untagged)]
    enum Bare {
        Float(f64),
        Integer(i128),
    }
    serializer.collect_seq(numbers.iter().map(|number| match *number {
        Scalar::Float(number) => Bare::Float(number),
        Scalar::Integer(number) => Bare::Integer(number),
    }))
}
