//! Damaged Parquet files. All inputs are generated.

use std::io::{Cursor, sink};
use std::sync::Arc;

use parquet::basic::{Compression, Encoding};
use parquet::data_type::{ByteArray, ByteArrayType};
use parquet::file::properties::{WriterProperties, WriterPropertiesBuilder};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

use super::int96;
use crate::compress;
use crate::{Error, Options, TimeUnit};

/// One column of 300 texts.
fn file(properties: WriterPropertiesBuilder) -> Vec<u8> {
    let schema = parse_message_type("message table { optional binary site (STRING); }").unwrap();
    let mut writer = SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties.build())).unwrap();
    let texts: Vec<ByteArray> =
        (0..300).map(|row| format!("site {}", row * row % 1009 % 100).as_str().into()).collect();
    let mut group = writer.next_row_group().unwrap();
    let mut column = group.next_column().unwrap().unwrap();
    column.typed::<ByteArrayType>().write_batch(&texts, Some(&[1; 300]), None).unwrap();
    column.close().unwrap();
    group.close().unwrap();
    let file = writer.into_inner().unwrap();
    assert_eq!(compress(Cursor::new(&file), sink(), &Options::default()).unwrap().info.rows, 300);
    file
}

fn encoded(encoding: Encoding) -> Vec<u8> {
    file(WriterProperties::builder().set_dictionary_enabled(false).set_encoding(encoding))
}

/// The refusal of a file in which `bytes` overwrite what follows the `nth` occurrence of `after`.
#[track_caller]
fn refusal(mut file: Vec<u8>, after: &[u8], nth: usize, bytes: &[u8]) -> String {
    let at = memchr::memmem::find_iter(&file, after).nth(nth).unwrap() + after.len();
    file[at..][..bytes.len()].copy_from_slice(bytes);
    compress(Cursor::new(file), sink(), &Options::default()).unwrap_err().to_string()
}

const HUGE: &[u8] = b"\xfe\xff\xff\xff\x07";

#[test]
fn a_page_cannot_claim_a_huge_size() {
    for codec in [Compression::SNAPPY, Compression::ZSTD(Default::default())] {
        let error = refusal(file(WriterProperties::builder().set_compression(codec)), b"PAR1\x15\x04\x15", 0, HUGE);
        assert!(error.contains("column \"site\", row group 0") && error.contains("1073741823 bytes"), "{error}");
    }
}

#[test]
fn lengths_cannot_be_more_than_the_values_of_their_page() {
    // Blocks of 128 lengths in 4 miniblocks, and then the count.
    let cases =
        [(Encoding::DELTA_LENGTH_BYTE_ARRAY, 0), (Encoding::DELTA_BYTE_ARRAY, 0), (Encoding::DELTA_BYTE_ARRAY, 1)];
    for (encoding, nth) in cases {
        let error = refusal(encoded(encoding), b"\x80\x01\x04", nth, HUGE);
        assert!(error.contains("counts more values than it can hold"), "{error}");
    }
}

#[test]
fn row_groups_must_have_the_rows_that_the_footer_counts() {
    let mut file = encoded(Encoding::PLAIN);
    // The first 64-bit field that holds 300.
    let total = memchr::memmem::find(&file, b"\x16\xd8\x04").unwrap();
    file[total + 1] += 2;
    let error = compress(Cursor::new(file), sink(), &Options::default()).unwrap_err().to_string();
    assert!(error.contains("it counts 301 rows, but its row groups have 300"), "{error}");
}

#[test]
fn a_time_that_wrapped_round_in_spark_keeps_its_bits() {
    // The year 290000.
    let microseconds = 9_089_380_393_200_000_000;
    let written = int96::from_ticks(microseconds, TimeUnit::Microsecond);
    assert!((written.data()[2] as i32) < 0);
    assert_eq!(int96::to_ticks(&written, TimeUnit::Nanosecond), None);
    assert_eq!(int96::to_ticks(&written, TimeUnit::Microsecond), Some(microseconds));
    assert_eq!(int96::to_ticks(&int96::from_ticks(1001, TimeUnit::Nanosecond), TimeUnit::Microsecond), None);
}

#[test]
fn a_panic_of_the_library_becomes_an_error() {
    assert!(matches!(super::guard::guarded::<()>(|| panic!("out of bounds")), Err(Error::Input(_))));
}
