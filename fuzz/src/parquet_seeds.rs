//! Small generated Parquet files, which between them have every type, encoding, codec and kind of page.

use std::io::Cursor;
use std::sync::Arc;

use parquet::basic::{Compression, Encoding};
use parquet::column::writer::{ColumnWriter, ColumnWriterImpl};
use parquet::data_type::{ByteArray, DataType, Int96};
use parquet::errors::Result;
use parquet::file::properties::{EnabledStatistics, WriterProperties, WriterPropertiesBuilder, WriterVersion};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;
use shrink_table::{Export, Format, Options, Reader, Selection, decompress};

use crate::sources::{compressed, texts};

const ROWS: u8 = 12;

/// Columns, and an encoding that they can have.
const TABLES: [(&str, Encoding); 7] = [
    ("required int64 t (TIMESTAMP(MICROS,true)); optional int32 n (INTEGER(16,false));", Encoding::DELTA_BINARY_PACKED),
    ("optional double x; required float y;", Encoding::BYTE_STREAM_SPLIT),
    ("optional binary site (STRING);", Encoding::DELTA_LENGTH_BYTE_ARRAY),
    (
        "required binary site (STRING); optional fixed_len_byte_array(9) sum (DECIMAL(20,2));",
        Encoding::DELTA_BYTE_ARRAY,
    ),
    ("optional boolean on;", Encoding::RLE),
    ("optional int96 t; required int32 day (DATE); required boolean on;", Encoding::PLAIN),
    ("optional int32 price (DECIMAL(7,2)); required int64 clock (TIME(NANOS,false));", Encoding::PLAIN),
];

pub(crate) fn files() -> Vec<Vec<u8>> {
    let codecs = [
        Compression::SNAPPY,
        Compression::GZIP(Default::default()),
        Compression::BROTLI(Default::default()),
        Compression::ZSTD(Default::default()),
        Compression::LZ4_RAW,
    ];
    let mut files = vec![converted(), include_bytes!("../../conformance/golden/sources/table.parquet").to_vec()];
    for ((columns, encoding), codec) in TABLES.into_iter().zip(codecs.into_iter().cycle()) {
        let lean = || WriterProperties::builder().set_statistics_enabled(EnabledStatistics::None);
        // Without a codec, a change to the file reaches the decoders of values.
        let encoded = || lean().set_dictionary_enabled(false).set_encoding(encoding);
        let variants = [
            encoded(),
            encoded().set_writer_version(WriterVersion::PARQUET_2_0),
            lean(),
            lean().set_compression(codec),
        ];
        files.extend(variants.map(|properties| file(columns, properties).expect("the columns fit their encoding")));
    }
    files
}

/// It has an Arrow schema.
fn converted() -> Vec<u8> {
    let file = compressed(&texts()[0], &Options::default()).expect("it is a table");
    let (mut reader, mut table) = (Reader::new(Cursor::new(file)).expect("what was written opens"), Vec::new());
    let export = Export::default().format(Format::Parquet);
    decompress(&mut reader, &Selection::default(), &export, &mut table).expect("a table converts");
    table
}

fn file(columns: &str, properties: WriterPropertiesBuilder) -> Result<Vec<u8>> {
    let schema = parse_message_type(&format!("message table {{ {columns} }}"))?;
    let mut writer = SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties.build()))?;
    let mut group = writer.next_row_group()?;
    while let Some(mut column) = group.next_column()? {
        match column.untyped() {
            ColumnWriter::BoolColumnWriter(writer) => fill(writer, |value| value % 2 == 0),
            ColumnWriter::Int32ColumnWriter(writer) => fill(writer, i32::from),
            ColumnWriter::Int64ColumnWriter(writer) => fill(writer, i64::from),
            ColumnWriter::Int96ColumnWriter(writer) => {
                fill(writer, |value| Int96::from(vec![value.into(), 0, 2_460_000]))
            }
            ColumnWriter::FloatColumnWriter(writer) => fill(writer, f32::from),
            ColumnWriter::DoubleColumnWriter(writer) => fill(writer, |value| f64::from(value) / 10.0),
            ColumnWriter::ByteArrayColumnWriter(writer) => {
                fill(writer, |value| format!("site {value}").as_str().into())
            }
            ColumnWriter::FixedLenByteArrayColumnWriter(writer) => {
                fill(writer, |value| ByteArray::from(vec![0, 0, 0, 0, 0, 0, 0, 1, value]).into())
            }
        }?;
        column.close()?;
    }
    group.close()?;
    writer.into_inner()
}

fn fill<T: DataType>(writer: &mut ColumnWriterImpl<'_, T>, convert: impl Fn(u8) -> T::T) -> Result<usize> {
    let is_optional = writer.get_descriptor().max_def_level() > 0;
    let is_present = |row: u8| !is_optional || row % 5 != 2;
    let levels: Vec<_> = (0..ROWS).map(|row| is_present(row).into()).collect();
    let values: Vec<_> = (0..ROWS).filter(|&row| is_present(row)).map(|row| convert(row * row % 23)).collect();
    writer.write_batch(&values, is_optional.then_some(&levels), None)
}
