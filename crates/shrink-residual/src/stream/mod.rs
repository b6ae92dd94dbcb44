//! The exact coder for a run of integers.

use crate::wire::{Cursor, Put};
use crate::{Mode, Result};

pub(crate) fn write(values: &[i64], out: &mut Vec<u8>) {
    let mut previous = 0;
    for &value in values {
        out.put_signed(value.wrapping_sub(previous));
        previous = value;
    }
}

pub(crate) fn read(cursor: &mut Cursor, count: usize) -> Result<Vec<i64>> {
    let mut previous = 0i64;
    (0..count)
        .map(|_| {
            previous = previous.wrapping_add(cursor.signed()?);
            Ok(previous)
        })
        .collect()
}

/// Codes integers exactly, with no base and no layers: for lengths, ids and other side data.
pub fn encode_integers(values: &[i64], _mode: Mode) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(values, &mut bytes);
    bytes
}

/// Reads the `count` integers that [`encode_integers`] wrote. The caller must limit `count`, which is allocated.
pub fn decode_integers(bytes: &[u8], count: usize) -> Result<Vec<i64>> {
    let mut cursor = Cursor::new(bytes);
    let values = read(&mut cursor, count)?;
    cursor.finish()?;
    Ok(values)
}
