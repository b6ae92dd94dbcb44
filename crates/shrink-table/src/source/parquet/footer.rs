//! The footer of a Parquet file: its columns, and where their pages are.
//!
//! It is a tree of numbered fields in Thrift's compact protocol. Some writers use the numbers of optional fields for
//! values of other types. Most readers skip those, but the `parquet` crate loses its place. So the fields that are not
//! needed here, such as statistics and Bloom filters, are taken out before the crate sees the footer.

use std::io::SeekFrom;

use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};

use super::damaged;
use super::guard::guarded;
use super::varint::{push_varint, varint};
use crate::support::format::PARQUET_MAGIC;
use crate::support::input::Seekable;
use crate::{Error, Result};

// The codes of Thrift's types. In a struct, a boolean's code is its value.
const STOP: u8 = 0;
const TRUE: u8 = 1;
const FALSE: u8 = 2;
const BYTE: u8 = 3;
const I16: u8 = 4;
const I64: u8 = 6;
const DOUBLE: u8 = 7;
const BINARY: u8 = 8;
const LIST: u8 = 9;
const SET: u8 = 10;
const MAP: u8 = 11;
const STRUCT: u8 = 12;
const UUID: u8 = 13;
/// A list with this in place of its length gives the length afterwards.
const LONG_LIST: u8 = 15;
/// Real footers are under ten levels deep. The limit protects the stack.
const MAX_DEPTH: u32 = 32;
/// The field of `FileMetaData` that only encrypted files have.
const ENCRYPTION_ALGORITHM: u64 = 8;

pub(super) fn read(file: &mut dyn Seekable) -> Result<ParquetMetaData> {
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

    let mut pruner = Pruner { rest: &footer, kept: Vec::new(), is_encrypted: false };
    pruner.fields(Struct::File, 0).ok_or_else(|| damaged("the footer", Error::input("it is malformed")))?;
    if pruner.is_encrypted {
        return Err(Error::input("the file is an encrypted Parquet file: decrypt it first"));
    }
    decode(&pruner.kept).map_err(|error| damaged("the footer", error))
}

fn decode(bytes: &[u8]) -> Result<ParquetMetaData> {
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

/// The structs of `parquet.thrift` that have fields to take out.
#[derive(Clone, Copy, PartialEq)]
enum Struct {
    File,
    RowGroup,
    ColumnChunk,
    ColumnMetaData,
    /// Any other, which is kept whole.
    Other,
}

impl Struct {
    /// The struct that a field holds, alone or in a list. `None` if the field is not needed.
    fn field(self, number: u64) -> Option<Self> {
        match (self, number) {
            (Self::File, 4) => Some(Self::RowGroup),
            (Self::RowGroup, 1) => Some(Self::ColumnChunk),
            (Self::ColumnChunk, 3) => Some(Self::ColumnMetaData),
            (Self::File, ..=6)
            | (Self::RowGroup, ..=3)
            | (Self::ColumnChunk, ..=2)
            | (Self::ColumnMetaData, ..=11)
            | (Self::Other, _) => Some(Self::Other),
            _ => None,
        }
    }
}

/// Copies a footer without the fields that are not needed. Its methods give `None` where the footer is malformed.
struct Pruner<'a> {
    rest: &'a [u8],
    kept: Vec<u8>,
    is_encrypted: bool,
}

impl Pruner<'_> {
    fn fields(&mut self, of: Struct, depth: u32) -> Option<()> {
        let mut number = 0;
        loop {
            let header = *self.rest.split_off_first()?;
            let code = header & 0xf;
            if code == STOP {
                self.kept.push(STOP);
                return Some(());
            }
            // A number is given as a step from the last, or else in full, with its sign in the lowest bit.
            number = match header >> 4 {
                0 => varint(&mut self.rest)? >> 1,
                step => number + u64::from(step),
            };
            self.is_encrypted |= (of, number, code) == (Struct::File, ENCRYPTION_ALGORITHM, STRUCT);
            let start = self.kept.len();
            self.kept.push(code);
            push_varint(&mut self.kept, u64::from(u16::try_from(number).ok()?) << 1);
            if !matches!(code, TRUE | FALSE) {
                self.value(code, of.field(number).unwrap_or(Struct::Other), depth)?;
            }
            if of.field(number).is_none() {
                self.kept.truncate(start);
            }
        }
    }

    fn value(&mut self, code: u8, of: Struct, depth: u32) -> Option<()> {
        let depth = Some(depth + 1).filter(|&depth| depth <= MAX_DEPTH)?;
        match code {
            TRUE | FALSE | BYTE => self.byte().map(drop),
            I16..=I64 => self.integer().map(drop),
            DOUBLE => self.bytes(8),
            UUID => self.bytes(16),
            BINARY => self.integer().and_then(|length| self.bytes(length)),
            LIST | SET => {
                let header = self.byte()?;
                let length = if header >> 4 == LONG_LIST { self.integer()? } else { u64::from(header >> 4) };
                (0..length).try_for_each(|_| self.value(header & 0xf, of, depth))
            }
            MAP => {
                let length = self.integer()?;
                let codes = if length > 0 { self.byte()? } else { 0 };
                (0..length).try_for_each(|_| self.value(codes >> 4, of, depth).and(self.value(codes & 0xf, of, depth)))
            }
            STRUCT => self.fields(of, depth),
            _ => None,
        }
    }

    fn byte(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied().inspect(|&byte| self.kept.push(byte))
    }

    fn integer(&mut self) -> Option<u64> {
        varint(&mut self.rest).inspect(|&integer| push_varint(&mut self.kept, integer))
    }

    fn bytes(&mut self, count: u64) -> Option<()> {
        self.kept.extend(self.rest.split_off(..usize::try_from(count).ok()?)?);
        Some(())
    }
}
