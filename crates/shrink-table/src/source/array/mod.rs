//! NumPy arrays and raw binary numbers. Both are rows of fixed width; `.npy` puts a header before them.

mod axis;
mod dtype;
mod header;
mod literal;
mod plan;
mod read;
mod slot;
mod survey;
#[cfg(test)]
mod tests;
mod write;

use shrink_format::{Layout, Schema};

pub use self::dtype::Dtype;
pub(crate) use self::read::batches;
use self::slot::Slot;
pub(crate) use self::survey::{Needs, check_shape, limits, report, stride_like, survey_npy, survey_raw};
pub(crate) use self::write::write;
use crate::support::format::{NPY_TAG, RAW_TAG};
use crate::{Cause, Error, Result};

pub(crate) const NPY_MAGIC: &[u8] = b"\x93NUMPY";

/// Only text makes a row so wide. One row is always in memory, so without a limit a header could ask for any amount.
const MAX_ROW_BYTES: usize = 1 << 26;

/// An array from memory has no description, but it has a shape, which other values from memory lack.
pub(crate) fn is_source_of(schema: &Schema) -> bool {
    matches!(schema.source.first(), Some(&(NPY_TAG | RAW_TAG))) || schema.layout.is_some()
}

/// The shape of an array of numbers that was stored as one series and has no byte order to restore. Its values in the
/// file's order are then the array.
pub fn series_layout(schema: &Schema) -> Option<&Layout> {
    let [field] = &schema.fields[..] else { return None };
    let is_plain = match Record::from_source(schema).ok()? {
        Some(record) => !record.is_structured && !record.slots[0].code().starts_with('>'),
        None => schema.source.is_empty(),
    };
    schema.layout.as_ref().filter(|_| is_plain && field.data_type.is_number())
}

/// How one row lies in a file.
#[derive(Clone, Debug, PartialEq)]
struct Record {
    /// One for each column.
    slots: Vec<Slot>,
    /// Whether the columns are the fields of a structured type. If not, all slots are the same.
    is_structured: bool,
}

impl Record {
    fn width(&self) -> usize {
        self.slots.iter().fold(0, |sum, slot| sum.saturating_add(slot.width))
    }

    fn check_width(&self) -> Result<()> {
        if self.width() > MAX_ROW_BYTES {
            return Err(Cause::OverLimit
                .with(format!("a row of the array is over the limit of {} MiB", MAX_ROW_BYTES >> 20))
                .into());
        }
        Ok(())
    }

    /// How many of the array's items make a row.
    fn items(&self) -> u64 {
        if self.is_structured { 1 } else { self.slots.len() as u64 }
    }

    /// Whether each column lies in one piece in an array of this layout.
    fn is_by_column(&self, layout: &Layout) -> bool {
        layout.fortran_order && self.items() > 1
    }

    fn to_source(&self, tag: u8) -> Vec<u8> {
        let codes: String = match &self.slots[..] {
            [first, ..] if !self.is_structured => first.code(),
            slots => slots.iter().map(|slot| slot.code() + ",").collect(),
        };
        [tag].into_iter().chain(codes.bytes()).collect()
    }

    /// `None` if the source was no array.
    fn from_source(schema: &Schema) -> Result<Option<Self>> {
        let Some((&(NPY_TAG | RAW_TAG), codes)) = schema.source.split_first() else { return Ok(None) };
        let codes = String::from_utf8_lossy(codes);
        let slots: Option<Vec<_>> = codes.split_terminator(',').map(Slot::parse).collect();
        let (slots, is_structured) = (slots.ok_or_else(Error::inconsistent)?, codes.ends_with(','));
        let slots = match &slots[..] {
            [slot] if !is_structured => vec![slot.clone(); schema.fields.len()],
            _ => slots,
        };
        let types = slots.iter().map(|slot| &slot.data_type);
        if slots.is_empty() || !types.eq(schema.fields.iter().map(|field| &field.data_type)) {
            return Err(Error::inconsistent());
        }
        Ok(Some(Self { slots, is_structured }))
    }
}
