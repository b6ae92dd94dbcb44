//! All of a Parquet file but its rows. It is stored as a deflated Parquet file that has none.

use std::collections::BTreeMap;
use std::io::{Cursor, Read};
use std::sync::Arc;

use flate2::bufread::{DeflateDecoder, DeflateEncoder};
use parquet::basic::{Compression, LogicalType, Type as Physical};
use parquet::file::metadata::{KeyValue, ParquetMetaData};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::{Type, TypePtr};
use polars_arrow_format::ipc;
use shrink_format::{DataType, Field, Schema, TimeUnit};

use super::guard::guarded;
use super::kind::{Kind, parquet_type, without_unknown_type};
use super::{arrow, footer};
use crate::source::kind::Limit;
use crate::support::format::PARQUET_TAG;
use crate::{Error, Result};

/// The last key of a stored description, for what the source said only in its row groups.
const OWN_KEY: &str = "shrink";
const PANDAS_KEY: &str = "pandas";
const MAX_STORED_BYTES: u64 = 1 << 28;

/// The codecs by their number in the Parquet format. LZO has no implementation, and Hadoop's LZ4 is deprecated.
fn codecs() -> [(u8, Compression); 7] {
    [
        (0, Compression::UNCOMPRESSED),
        (1, Compression::SNAPPY),
        (2, Compression::GZIP(Default::default())),
        (4, Compression::BROTLI(Default::default())),
        (6, Compression::ZSTD(Default::default())),
        (7, Compression::LZ4_RAW),
        (7, Compression::LZ4),
    ]
}

pub(super) struct Description {
    pub(super) columns: Vec<TypePtr>,
    pub(super) kinds: Vec<Kind>,
    metadata: Vec<KeyValue>,
    codec: Compression,
    /// The categories of each categorical column, in their order.
    pub(super) categories: BTreeMap<usize, Vec<String>>,
}

impl Description {
    /// Without the categories, and with 96-bit timestamps in nanoseconds.
    pub(super) fn of_footer(footer: &ParquetMetaData) -> Result<Self> {
        let file = footer.file_metadata();
        let first_chunk = footer.row_groups().first().and_then(|group| group.columns().first());
        let writable = |column: &TypePtr| without_unknown_type(column).map_or_else(|| Arc::clone(column), Arc::new);
        let mut description = Self {
            columns: file.schema().get_fields().iter().map(writable).collect(),
            kinds: Vec::new(),
            metadata: file.key_value_metadata().cloned().unwrap_or_default(),
            codec: first_chunk.map_or(Compression::SNAPPY, |chunk| chunk.compression()),
            categories: BTreeMap::new(),
        };
        let noted = description.arrow_schema().unwrap_or_default().1;
        let kinds = description.columns.iter().enumerate().map(|(at, column)| Kind::of(column, noted.get(at)));
        description.kinds = kinds.collect::<Result<_>>()?;
        Ok(description)
    }

    /// For columns from another source.
    pub(super) fn of_fields(fields: &[Field], kinds: Vec<Kind>) -> Result<Self> {
        let named = || fields.iter().map(|field| field.name.as_str()).zip(&kinds);
        let arrow_fields = named().map(|(name, kind)| arrow::field(name, kind)).collect();
        let arrow_schema = ipc::Schema { fields: Some(arrow_fields), ..Default::default() };
        Ok(Self {
            columns: named().map(|(name, kind)| parquet_type(name, kind).map(Arc::new)).collect::<Result<_>>()?,
            kinds,
            metadata: vec![KeyValue::new(arrow::KEY.to_owned(), arrow::encode(arrow_schema))],
            codec: Compression::SNAPPY,
            categories: BTreeMap::new(),
        })
    }

    pub(super) fn stored(schema: &Schema) -> Result<Self> {
        let mut file = Vec::new();
        let deflated = schema.source.get(1..).unwrap_or_default();
        DeflateDecoder::new(deflated)
            .take(MAX_STORED_BYTES)
            .read_to_end(&mut file)
            .map_err(|_| Error::inconsistent())?;
        let mut description =
            Self::of_footer(&footer::read(&mut Cursor::new(file)).map_err(|_| Error::inconsistent())?)?;
        description.follow_units(schema);
        let own = description.metadata.pop().and_then(|entry| serde_json::from_str(&entry.value?).ok());
        let (codec, categories): (u8, _) = own.ok_or_else(Error::inconsistent)?;
        description.codec = codecs().into_iter().find(|entry| entry.0 == codec).ok_or_else(Error::inconsistent)?.1;
        description.categories = categories;
        let types = description.kinds.iter().map(Kind::data_type);
        let fits = types.eq(schema.fields.iter().map(|field| field.data_type.clone()));
        fits.then_some(description).ok_or_else(Error::inconsistent)
    }

    /// The columns of 96-bit timestamps, with the unit in which each is held.
    pub(super) fn int96_units(&mut self) -> impl Iterator<Item = (usize, &mut TimeUnit)> {
        self.kinds.iter_mut().zip(&self.columns).enumerate().filter_map(|(at, (kind, column))| match kind {
            Kind::Plain(DataType::Timestamp { unit, .. }) if column.get_physical_type() == Physical::INT96 => {
                Some((at, unit))
            }
            _ => None,
        })
    }

    /// Holds 96-bit timestamps in microseconds where `schema` does.
    pub(super) fn follow_units(&mut self, schema: &Schema) {
        for (at, unit) in self.int96_units() {
            let held = schema.fields.get(at).map(|field| &field.data_type);
            if matches!(held, Some(DataType::Timestamp { unit: TimeUnit::Microsecond, .. })) {
                *unit = TimeUnit::Microsecond;
            }
        }
    }

    pub(super) fn to_source(&self) -> Result<Vec<u8>> {
        let codec = codecs().into_iter().find(|entry| entry.1 == self.codec);
        let (codec, _) =
            codec.ok_or_else(|| Error::input(format_args!("Parquet's {} is not supported", self.codec)))?;
        let own = serde_json::to_string(&(codec, &self.categories)).map_err(Error::input)?;
        let file = self.to_file(Some(KeyValue::new(OWN_KEY.to_owned(), own)))?;
        let mut source = vec![PARQUET_TAG];
        DeflateEncoder::new(&file[..], flate2::Compression::best()).read_to_end(&mut source)?;
        Ok(source)
    }

    /// A Parquet file without rows, with one more entry in its metadata if there is one.
    pub(super) fn to_file(&self, last_entry: Option<KeyValue>) -> Result<Vec<u8>> {
        let mut writer = self.writer()?;
        self.add_metadata(&mut writer);
        last_entry.into_iter().for_each(|entry| writer.append_key_value_metadata(entry));
        guarded(|| writer.into_inner())
    }

    /// For each column.
    pub(super) fn limits(&self) -> Vec<Vec<Limit>> {
        let noted = self.arrow_schema().unwrap_or_default().1;
        let limits = |(at, column): (usize, &TypePtr)| {
            let is_null = matches!(column.get_basic_info().logical_type_ref(), Some(LogicalType::Unknown));
            let limits = [
                (!column.is_optional()).then_some(Limit::NeverMissing),
                is_null.then_some(Limit::AlwaysMissing),
                noted.get(at).is_some_and(arrow::counts_seconds).then_some(Limit::WholeSeconds),
            ];
            limits.into_iter().flatten().collect()
        };
        self.columns.iter().enumerate().map(limits).collect()
    }

    /// A writer into memory, which the caller empties after each row group.
    pub(super) fn writer(&self) -> Result<SerializedFileWriter<Vec<u8>>> {
        let properties = WriterProperties::builder().set_compression(self.codec);
        guarded(|| {
            let root = Type::group_type_builder("schema").with_fields(self.columns.clone()).build()?;
            SerializedFileWriter::new(Vec::new(), Arc::new(root), Arc::new(properties.build()))
        })
    }

    pub(super) fn add_metadata(&self, writer: &mut SerializedFileWriter<Vec<u8>>) {
        self.metadata.iter().for_each(|entry| writer.append_key_value_metadata(entry.clone()));
    }

    /// Changes the Arrow schema if it has no room for all the `categories` of a column.
    pub(super) fn admit(&mut self, column: usize, categories: &[String]) {
        let Some((schema, mut fields)) = self.arrow_schema() else { return };
        let Some(field) = fields.get_mut(column) else { return };
        let before = field.clone();
        arrow::admit(field, categories);
        if *field != before
            && let Some(entry) = self.metadata.iter_mut().find(|entry| entry.key == arrow::KEY)
        {
            entry.value = Some(arrow::encode(ipc::Schema { fields: Some(fields), ..schema }));
        }
    }

    fn value(&self, key: &str) -> Option<&str> {
        self.metadata.iter().find(|entry| entry.key == key)?.value.as_deref()
    }

    /// `None` unless there is one with a field for each column.
    fn arrow_schema(&self) -> Option<(ipc::Schema, Vec<ipc::Field>)> {
        let mut schema = arrow::decode(self.value(arrow::KEY)?)?;
        let fields = schema.fields.take().filter(|fields| fields.len() == self.columns.len())?;
        Some((schema, fields))
    }

    pub(super) fn categorical_columns(&self) -> Vec<usize> {
        let fields = self.arrow_schema().unwrap_or_default().1;
        (0..fields.len()).filter(|&column| fields[column].dictionary.is_some()).collect()
    }

    /// The names of the columns that hold a pandas index.
    pub(super) fn index_names(&self) -> Vec<String> {
        let pandas: Option<serde_json::Value> = self.value(PANDAS_KEY).and_then(|text| serde_json::from_str(text).ok());
        let entries = pandas.iter().filter_map(|pandas| pandas["index_columns"].as_array()).flatten();
        entries.filter_map(|entry| entry.as_str().map(str::to_owned)).collect()
    }

    /// Keeps only these columns, in this order.
    pub(super) fn choose(&mut self, columns: &[usize]) {
        if columns.iter().copied().eq(0..self.columns.len()) {
            return;
        }
        let arrow_schema = self.arrow_schema();
        // Readers of pandas' metadata skip the columns that are absent. Other keys may list them and not be forgiven.
        self.metadata.retain(|entry| entry.key.to_ascii_lowercase().starts_with(PANDAS_KEY));
        if let Some((schema, fields)) = arrow_schema {
            let fields = Some(columns.iter().map(|&column| fields[column].clone()).collect());
            self.metadata.push(KeyValue::new(arrow::KEY.to_owned(), arrow::encode(ipc::Schema { fields, ..schema })));
        }
        let categories = |(at, column)| Some((at, self.categories.get(column)?.clone()));
        self.categories = columns.iter().enumerate().filter_map(categories).collect();
        self.kinds = columns.iter().map(|&column| self.kinds[column].clone()).collect();
        self.columns = columns.iter().map(|&column| Arc::clone(&self.columns[column])).collect();
    }
}
