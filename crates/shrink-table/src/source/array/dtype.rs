//! The user's description of a raw file.

use std::str::FromStr;

use shrink_format::DataType;

use super::Record;
use super::slot::Slot;
use crate::{Error, Result};

const MAX_COLUMNS: usize = 1 << 16;

/// What one row of a raw binary file holds.
///
/// It is parsed from a type such as `f32`, `i16`, `u8` or `float64`, which is little-endian unless `be` follows, or
/// from a NumPy code with its byte order, such as `>i2`. Interleaved columns are `f32x3` or `i64,f32,f32`.
#[derive(Clone, Debug, PartialEq)]
pub struct Dtype(pub(super) Record);

impl FromStr for Dtype {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let fault = || {
            Error::Options(format!(
                "{text:?} is not a type: give f32, f64, i8 to i64 or u8 to u64, as in i16, f64be, f32x3 or i64,f32"
            ))
        };
        let mut slots = Vec::new();
        for item in text.split(',').map(str::trim) {
            let (name, count) = item.split_once('x').unwrap_or((item, "1"));
            let count = count.parse().ok().filter(|count| (1..=MAX_COLUMNS - slots.len()).contains(count));
            let slot = Slot::parse(name).or_else(|| named(&name.to_ascii_lowercase()));
            // Raw text could be read, but not written back.
            let slot = slot.filter(|slot| slot.data_type != DataType::Text);
            slots.extend(vec![slot.ok_or_else(fault)?; count.ok_or_else(fault)?]);
        }
        Ok(Self(Record { is_structured: slots.iter().any(|slot| *slot != slots[0]), slots }))
    }
}

fn named(name: &str) -> Option<Slot> {
    let (name, order) = name.strip_suffix("be").map_or((name.trim_end_matches("le"), '<'), |name| (name, '>'));
    let (kind, size) = name.split_at(name.find(|char: char| char.is_ascii_digit())?);
    let kind = match kind {
        "f" | "float" => 'f',
        "i" | "int" => 'i',
        "u" | "uint" => 'u',
        _ => return None,
    };
    let bytes = match (kind, size) {
        // These can only be NumPy's counts of bytes.
        (_, "1" | "2" | "4") | ('f', "8") => size.parse().ok()?,
        _ => size.parse().ok().filter(|bits: &u8| bits.is_multiple_of(8))? / 8,
    };
    Slot::parse(&format!("{order}{kind}{bytes}"))
}
