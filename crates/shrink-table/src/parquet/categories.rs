//! Categoricals. Readers take the categories and their order from a column's dictionary page, whereas the `parquet`
//! crate's writer lists only the values that occur, as they come. So these columns' pages are made here.

use std::collections::HashMap;

use bytes::Bytes;
use parquet::basic::{Compression, Encoding};
use parquet::column::page::{CompressedPage, Page, PageReader, PageWriter};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::ColumnDescPtr;
use shrink_format::{BitSlice, Text};

/// The entries of a column chunk's dictionary, if it has one and they are text.
pub(super) fn read(pages: &mut impl PageReader) -> Result<Option<Vec<String>>> {
    let Some(Page::DictionaryPage { buf, num_values, .. }) = pages.get_next_page()? else { return Ok(None) };
    let mut rest = &buf[..];
    let entry = |_| {
        let length = u32::from_le_bytes(rest.split_off(..4)?.try_into().ok()?);
        String::from_utf8(rest.split_off(..length as usize)?.to_vec()).ok()
    };
    Ok((0..num_values).map(entry).collect())
}

/// A column chunk whose dictionary is `categories`, followed by any other entries of `text`.
pub(super) fn write(
    column: ColumnDescPtr,
    categories: &[String],
    text: &Text,
    missing: &BitSlice,
) -> Result<(Bytes, ColumnCloseResult)> {
    let (mut codes, mut dictionary) = (HashMap::new(), Vec::new());
    for entry in categories.iter().chain(&text.dictionary) {
        let next = codes.len() as u32;
        codes.entry(entry).or_insert_with(|| {
            dictionary.extend((entry.len() as u32).to_le_bytes().iter().chain(entry.as_bytes()));
            next
        });
    }
    let code_of_id: Vec<_> = text.dictionary.iter().map(|entry| codes[entry]).collect();
    let is_present = |row: &usize| !missing.get(*row).is_some_and(|bit| *bit);
    let (rows, mut data) = (text.ids.len(), Vec::new());
    if column.max_def_level() > 0 {
        let levels = packed_run((0..rows).map(|row| is_present(&row).into()).collect(), 1);
        data.extend((levels.len() as u32).to_le_bytes().iter().chain(&levels));
    }
    let bits = (codes.len() as u32).max(2).next_power_of_two().ilog2();
    data.push(bits as u8);
    data.extend(packed_run((0..rows).filter(is_present).map(|row| code_of_id[text.ids[row] as usize]).collect(), bits));

    let compress =
        |bytes: &[u8]| snap::raw::Encoder::new().compress_vec(bytes).map(Bytes::from).map_err(ParquetError::from);
    let dictionary_page = Page::DictionaryPage {
        buf: compress(&dictionary)?,
        num_values: codes.len() as u32,
        encoding: Encoding::PLAIN,
        is_sorted: false,
    };
    let data_page = Page::DataPage {
        buf: compress(&data)?,
        num_values: rows as u32,
        encoding: Encoding::RLE_DICTIONARY,
        def_level_encoding: Encoding::RLE,
        rep_level_encoding: Encoding::RLE,
        statistics: None,
    };
    let mut chunk = TrackedWrite::new(Vec::new());
    let mut pages = SerializedPageWriter::new(&mut chunk);
    let first = pages.write_page(CompressedPage::new(dictionary_page, dictionary.len()))?;
    let second = pages.write_page(CompressedPage::new(data_page, data.len()))?;
    let chunk = Bytes::from(chunk.into_inner()?);
    let metadata = ColumnChunkMetaData::builder(column)
        .set_compression(Compression::SNAPPY)
        .set_encodings(vec![Encoding::PLAIN, Encoding::RLE, Encoding::RLE_DICTIONARY])
        .set_num_values(rows as i64)
        .set_total_compressed_size(chunk.len() as i64)
        .set_total_uncompressed_size((first.uncompressed_size + second.uncompressed_size) as i64)
        .set_dictionary_page_offset(Some(0))
        .set_data_page_offset(second.offset as i64)
        .build()?;
    let (bytes_written, rows_written) = (chunk.len() as u64, rows as u64);
    let close = ColumnCloseResult {
        bytes_written,
        rows_written,
        metadata,
        bloom_filter: None,
        column_index: None,
        offset_index: None,
    };
    Ok((chunk, close))
}

/// One bit-packed run of Parquet's hybrid encoding: the number of groups of eight, then the values, low bits first.
fn packed_run(mut values: Vec<u32>, bits: u32) -> Vec<u8> {
    values.resize(values.len().next_multiple_of(8), 0);
    let (mut run, mut header) = (Vec::new(), (values.len() / 8) << 1 | 1);
    while header >= 0x80 {
        run.push(header as u8 | 0x80);
        header >>= 7;
    }
    run.push(header as u8);
    let (mut pending, mut filled) = (0_u64, 0);
    for value in values {
        pending |= u64::from(value) << filled;
        filled += bits;
        while filled >= 8 {
            run.push(pending as u8);
            (pending, filled) = (pending >> 8, filled - 8);
        }
    }
    run
}
