//! All of a Parquet file but its rows. It is stored as a deflated Parquet file that has none.

use std::collections::BTreeMap;
use std::io::{Cursor, Read, SeekFrom};
use std::sync::Arc;

use flate2::bufread::{DeflateDecoder, DeflateEncoder};
use parquet::basic::Compression;
use parquet::file::metadata::{KeyValue, ParquetMetaData, ParquetMetaDataReader};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::{Type, TypePtr};
use polars_arrow_format::ipc;
use shrink_format::{Field, Schema};

use super::guard::guarded;
use super::kind::{Kind, parquet_type};
use super::{arrow, damaged};
use crate::format::{PARQUET_MAGIC, PARQUET_TAG};
use crate::input::Seekable;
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

pub(super) fn read_footer(file: &mut dyn Seekable) -> Result<ParquetMetaData> {
    let cut_short = || Error::input("the Parquet file has no footer: it is cut short, or still being written");
    let tail_start = file.seek(SeekFrom::End(0))?.checked_sub(8).ok_or_else(cut_short)?;
    let mut tail = [[0; 4]; 2];
    file.seek(SeekFrom::Start(tail_start))?;
    file.read_exact(tail.as_flattened_mut())?;
    let length = u32::from_le_bytes(tail[0]);
    let start = tail_start.checked_sub(length.into()).filter(|_| tail[1] == PARQUET_MAGIC).ok_or_else(cut_short)?;
    let mut footer = vec![0; length as usize];
    file.seek(SeekFrom::Start(start))?;
    file.read_exact(&mut footer)?;
    decode_footer(&footer).map_err(|error| damaged("the footer", error))
}

fn decode_footer(bytes: &[u8]) -> Result<ParquetMetaData> {
    let footer = guarded(|| ParquetMetaDataReader::decode_metadata(bytes))?;
    let file = footer.file_metadata();
    let rows: i128 = footer.row_groups().iter().map(|group| i128::from(group.num_rows())).sum();
    if !file.schema().is_group() {
        return Err(Error::input("its schema is no list of columns"));
    }
    // Some old writers leave the total at 0.
    if file.num_rows() != 0 && rows != file.num_rows().into() {
        return Err(Error::input(format_args!("it counts {} rows, but its row groups have {rows}", file.num_rows())));
    }
    Ok(footer)
}

pub(super) struct Description {
    pub(super) columns: Vec<TypePtr>,
    metadata: Vec<KeyValue>,
    codec: Compression,
    /// The categories of each categorical column, in their order.
    pub(super) categories: BTreeMap<usize, Vec<String>>,
}

impl Description {
    /// Without the categories.
    pub(super) fn of_footer(footer: &ParquetMetaData) -> Self {
        let file = footer.file_metadata();
        let first_chunk = footer.row_groups().first().and_then(|group| group.columns().first());
        Self {
            columns: file.schema().get_fields().to_vec(),
            metadata: file.key_value_metadata().cloned().unwrap_or_default(),
            codec: first_chunk.map_or(Compression::SNAPPY, |chunk| chunk.compression()),
            categories: BTreeMap::new(),
        }
    }

    /// For columns from another source.
    pub(super) fn of_fields(fields: &[Field]) -> Result<Self> {
        let arrow_schema =
            ipc::Schema { fields: Some(fields.iter().map(arrow::field).collect()), ..Default::default() };
        Ok(Self {
            columns: fields.iter().map(|field| parquet_type(field).map(Arc::new)).collect::<Result<_>>()?,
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
        let mut description = Self::of_footer(&read_footer(&mut Cursor::new(file)).map_err(|_| Error::inconsistent())?);
        let own = description.metadata.pop().and_then(|entry| serde_json::from_str(&entry.value?).ok());
        let (codec, categories): (u8, _) = own.ok_or_else(Error::inconsistent)?;
        description.codec = codecs().into_iter().find(|entry| entry.0 == codec).ok_or_else(Error::inconsistent)?.1;
        description.categories = categories;
        let types = description.kinds()?.into_iter().map(|kind| kind.data_type());
        let fits = types.eq(schema.fields.iter().map(|field| field.data_type.clone()));
        fits.then_some(description).ok_or_else(Error::inconsistent)
    }

    pub(super) fn to_source(&self) -> Result<Vec<u8>> {
        let codec = codecs().into_iter().find(|entry| entry.1 == self.codec);
        let (codec, _) =
            codec.ok_or_else(|| Error::input(format_args!("Parquet's {} is not supported", self.codec)))?;
        let own = serde_json::to_string(&(codec, &self.categories)).map_err(Error::input)?;
        let mut writer = self.writer()?;
        writer.append_key_value_metadata(KeyValue::new(OWN_KEY.to_owned(), own));
        let (file, mut source) = (guarded(|| writer.into_inner())?, vec![PARQUET_TAG]);
        DeflateEncoder::new(&file[..], flate2::Compression::best()).read_to_end(&mut source)?;
        Ok(source)
    }

    /// A writer into memory, which the caller empties after each row group.
    pub(super) fn writer(&self) -> Result<SerializedFileWriter<Vec<u8>>> {
        let metadata = Some(self.metadata.clone()).filter(|metadata| !metadata.is_empty());
        let properties = WriterProperties::builder().set_compression(self.codec).set_key_value_metadata(metadata);
        guarded(|| {
            let root = Type::group_type_builder("schema").with_fields(self.columns.clone()).build()?;
            SerializedFileWriter::new(Vec::new(), Arc::new(root), Arc::new(properties.build()))
        })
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

    pub(super) fn kinds(&self) -> Result<Vec<Kind>> {
        let fields = self.arrow_schema().unwrap_or_default().1;
        let hint = |column: usize| fields.get(column)?.type_.as_ref();
        self.columns.iter().enumerate().map(|(at, column)| Kind::of(column, hint(at))).collect()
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
        self.columns = columns.iter().map(|&column| Arc::clone(&self.columns[column])).collect();
    }
}
