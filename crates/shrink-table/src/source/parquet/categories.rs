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

use super::varint::push_varint;

/// Categories of up to this size are listed in every row group, for the readers that take each group by itself.
const REPEATED_BYTES: usize = 1 << 16;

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

/// The categories of a column that is being written.
#[derive(Default)]
pub(super) struct Categories {
    /// Those of the source in their order, and then those that appended rows have brought.
    pub(super) all: Vec<String>,
    ranks: HashMap<String, usize>,
    bytes: usize,
    has_listed_all: bool,
}

impl Categories {
    pub(super) fn new(of_source: &[String]) -> Self {
        let mut categories = Self::default();
        for entry in of_source {
            categories.rank(entry);
        }
        categories
    }

    /// An entry that is new comes last.
    fn rank(&mut self, entry: &str) -> usize {
        if let Some(&rank) = self.ranks.get(entry) {
            return rank;
        }
        self.ranks.insert(entry.to_owned(), self.all.len());
        self.all.push(entry.to_owned());
        self.bytes += size_of::<u32>() + entry.len();
        self.all.len() - 1
    }

    /// The next column chunk. Readers order the categories by their first appearance, so the first chunk lists all of
    /// them, and a later one may list only its own.
    pub(super) fn write(
        &mut self,
        column: ColumnDescPtr,
        text: &Text,
        missing: &BitSlice,
    ) -> Result<(Bytes, ColumnCloseResult)> {
        let mut is_used = vec![false; text.dictionary.len()];
        for (row, &id) in text.ids.iter().enumerate() {
            if is_present(missing, row) {
                is_used[id as usize] = true;
            }
        }
        let entries = text.dictionary.iter().zip(is_used);
        let rank_of_id: Vec<_> = entries.map(|(entry, is_used)| is_used.then(|| self.rank(entry))).collect();
        let mut listed: Vec<_> = if self.has_listed_all && self.bytes > REPEATED_BYTES {
            rank_of_id.iter().flatten().copied().collect()
        } else {
            (0..self.all.len()).collect()
        };
        listed.sort_unstable();
        listed.dedup();
        self.has_listed_all = true;
        let code = |rank: &Option<usize>| listed.partition_point(|&listed| Some(listed) < *rank) as u32;
        let code_of_id: Vec<_> = rank_of_id.iter().map(code).collect();
        let entries: Vec<_> = listed.iter().map(|&rank| self.all[rank].as_str()).collect();
        column_chunk(column, &entries, &code_of_id, text, missing)
    }
}

fn is_present(missing: &BitSlice, row: usize) -> bool {
    !missing.get(row).is_some_and(|bit| *bit)
}

/// A dictionary page of `entries`, and one page of codes.
fn column_chunk(
    column: ColumnDescPtr,
    entries: &[&str],
    code_of_id: &[u32],
    text: &Text,
    missing: &BitSlice,
) -> Result<(Bytes, ColumnCloseResult)> {
    let mut dictionary = Vec::new();
    for entry in entries {
        dictionary.extend((entry.len() as u32).to_le_bytes().iter().chain(entry.as_bytes()));
    }
    let is_present = |row: &usize| is_present(missing, *row);
    let rows = text.ids.len();
    let mut data = Vec::new();
    if column.max_def_level() > 0 {
        let levels = packed_run((0..rows).map(|row| is_present(&row).into()).collect(), 1);
        data.extend((levels.len() as u32).to_le_bytes().iter().chain(&levels));
    }
    let bits = (entries.len() as u32).max(2).next_power_of_two().ilog2();
    data.push(bits as u8);
    data.extend(packed_run((0..rows).filter(is_present).map(|row| code_of_id[text.ids[row] as usize]).collect(), bits));

    let compress =
        |bytes: &[u8]| snap::raw::Encoder::new().compress_vec(bytes).map(Bytes::from).map_err(ParquetError::from);
    let dictionary_page = Page::DictionaryPage {
        buf: compress(&dictionary)?,
        num_values: entries.len() as u32,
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
    let close = ColumnCloseResult {
        bytes_written: chunk.len() as u64,
        rows_written: rows as u64,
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
    let mut run = Vec::new();
    push_varint(&mut run, (values.len() as u64 / 8) << 1 | 1);
    let mut pending = 0_u64;
    let mut filled = 0;
    for value in values {
        pending |= u64::from(value) << filled;
        filled += bits;
        while filled >= 8 {
            run.push(pending as u8);
            pending >>= 8;
            filled -= 8;
        }
    }
    run
}
