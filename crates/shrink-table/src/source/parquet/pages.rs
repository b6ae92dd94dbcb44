//! The pages of a column chunk. The `parquet` crate allocates what a page says that it needs, so the sizes and counts
//! that a damaged page could overstate are checked first.

use std::io::{Read, SeekFrom};
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{Compression, Encoding};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result as ParquetResult};
use parquet::file::metadata::RowGroupMetaData;
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::serialized_reader::SerializedPageReader;

use super::guard::guarded;
use super::varint::varint;
use crate::support::input::Seekable;
use crate::{Error, Result};

/// Deflate expands by no more, and Snappy and LZ4 by less.
const MAX_EXPANSION: u64 = 1032;
/// In Thrift's compact protocol, it starts a 32-bit integer whose field number is one more than the last.
const NEXT_INTEGER_FIELD: u8 = 0x15;

pub(super) struct Pages {
    reader: SerializedPageReader<Chunk>,
    rows: u64,
    has_levels: bool,
}

impl Pages {
    /// Takes one column of one row group into memory, still compressed.
    pub(super) fn open(file: &mut dyn Seekable, group: &RowGroupMetaData, column: usize) -> Result<Self> {
        let misplaced = || Error::input("the footer does not say where its pages are");
        let chunk = group.columns().get(column).ok_or_else(misplaced)?;
        let rows = u64::try_from(group.num_rows()).ok().filter(|_| chunk.num_values() == group.num_rows());
        let rows = rows.ok_or_else(|| Error::input("it does not have a value for each row"))?;
        // Some writers give 0 as the offset of a dictionary that is not there.
        let start = chunk.dictionary_page_offset().filter(|&offset| offset > 0).unwrap_or(chunk.data_page_offset());
        let file_length = file.seek(SeekFrom::End(0))?;
        let start = u64::try_from(start).ok().filter(|&start| start <= file_length).ok_or_else(misplaced)?;
        let length = u64::try_from(chunk.compressed_size()).map_err(|_| misplaced())?;
        let mut bytes = Vec::new();
        file.seek(SeekFrom::Start(start))?;
        file.take(length).read_to_end(&mut bytes)?;

        let mut max_page_bytes = (bytes.len() as u64).saturating_mul(MAX_EXPANSION);
        // These have no such limit, so there the footer must agree.
        if matches!(chunk.compression(), Compression::ZSTD(_) | Compression::BROTLI(_)) {
            max_page_bytes = max_page_bytes.max(chunk.uncompressed_size().try_into().unwrap_or(0));
        }
        let reader = guarded(|| {
            let moved =
                chunk.clone().into_builder().set_dictionary_page_offset(None).set_data_page_offset(0).build()?;
            let chunk = Chunk { bytes: bytes.into(), max_page_bytes };
            SerializedPageReader::new(Arc::new(chunk), &moved, rows as usize, None)
        })?;
        Ok(Self { reader, rows, has_levels: chunk.column_descr().max_def_level() > 0 })
    }

    /// `None` if the page counts more than it can hold.
    fn check(&self, page: &Page) -> Option<()> {
        let (count, mut values) = (u64::from(page.num_values()), &page.buffer()[..]);
        let level_bytes = match *page {
            Page::DictionaryPage { .. } => return (count <= 8 * values.len() as u64).then_some(()),
            _ if count > self.rows => return None,
            Page::DataPageV2 { def_levels_byte_len, rep_levels_byte_len, .. } => {
                def_levels_byte_len.checked_add(rep_levels_byte_len)?
            }
            Page::DataPage { .. } if !self.has_levels => 0,
            Page::DataPage { def_level_encoding: Encoding::RLE, .. } => {
                u32::from_le_bytes(values.split_off(..4)?.try_into().ok()?)
            }
            Page::DataPage { num_values, .. } => num_values.div_ceil(8),
        };
        values.split_off(..level_bytes as usize)?;
        match page.encoding() {
            _ if values.is_empty() => {}
            Encoding::DELTA_LENGTH_BYTE_ARRAY => {
                Lengths::read(&mut values, count)?;
            }
            Encoding::DELTA_BYTE_ARRAY => {
                Lengths::read(&mut values, count)?.skip(&mut values)?;
                Lengths::read(&mut values, count)?;
            }
            _ => {}
        }
        Some(())
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> ParquetResult<Option<Page>> {
        match self.reader.get_next_page()? {
            Some(page) if self.check(&page).is_none() => Err(fault("a page counts more values than it can hold")),
            page => Ok(page),
        }
    }

    fn peek_next_page(&mut self) -> ParquetResult<Option<PageMetadata>> {
        self.reader.peek_next_page()
    }

    fn skip_next_page(&mut self) -> ParquetResult<()> {
        self.reader.skip_next_page()
    }
}

impl Iterator for Pages {
    type Item = ParquetResult<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

struct Chunk {
    bytes: Bytes,
    max_page_bytes: u64,
}

impl Length for Chunk {
    fn len(&self) -> u64 {
        self.bytes.len() as u64
    }
}

impl ChunkReader for Chunk {
    type T = <Bytes as ChunkReader>::T;

    /// The page reader calls this for each page's header, and for nothing else.
    fn get_read(&self, start: u64) -> ParquetResult<Self::T> {
        match self.bytes.get(start as usize..).and_then(uncompressed_size) {
            Some(size) if size <= self.max_page_bytes => self.bytes.get_read(start),
            Some(size) => Err(fault(&format!("a page cannot unpack to the {size} bytes that it claims"))),
            None => Err(fault("a page has no header")),
        }
    }

    fn get_bytes(&self, start: u64, length: usize) -> ParquetResult<Bytes> {
        self.bytes.get_bytes(start, length)
    }
}

/// A page's header starts with its type, and then this.
fn uncompressed_size(mut header: &[u8]) -> Option<u64> {
    let mut field = || {
        header = header.strip_prefix(&[NEXT_INTEGER_FIELD])?;
        // The lowest bit is the sign.
        Some(varint(&mut header)? >> 1)
    };
    field()?;
    field()
}

/// The header of the lengths of texts, which are in the encoding `DELTA_BINARY_PACKED`.
struct Lengths {
    count: u64,
    block_size: u64,
    miniblocks: u64,
}

impl Lengths {
    /// `None` if there are more than `most`.
    fn read(bytes: &mut &[u8], most: u64) -> Option<Self> {
        let (block_size, miniblocks, count) = (varint(bytes)?, varint(bytes)?, varint(bytes)?);
        let _first_length = varint(bytes)?;
        (count <= most).then_some(Self { count, block_size, miniblocks })
    }

    /// Passes over the blocks that follow the header.
    fn skip(&self, bytes: &mut &[u8]) -> Option<()> {
        let miniblock_size = self.block_size.checked_div(self.miniblocks)?;
        let mut left = self.count.saturating_sub(1);
        while left > 0 {
            let _least_delta = varint(bytes)?;
            for &bits in bytes.split_off(..self.miniblocks as usize)? {
                if left > 0 {
                    bytes.split_off(..(miniblock_size.checked_mul(bits.into())? / 8) as usize)?;
                    left = left.saturating_sub(miniblock_size);
                }
            }
        }
        Some(())
    }
}

fn fault(message: &str) -> ParquetError {
    ParquetError::General(message.to_owned())
}
