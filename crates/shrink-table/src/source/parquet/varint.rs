//! Integers in groups of seven bits, lowest first, as Thrift and Parquet's encodings write them.

/// Set in every byte but the last.
const MORE: u8 = 0x80;

pub(super) fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut value = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = *bytes.split_off_first()?;
        value |= u64::from(byte & !MORE) << shift;
        if byte < MORE {
            return Some(value);
        }
    }
    None
}

pub(super) fn push_varint(bytes: &mut Vec<u8>, mut value: u64) {
    while value >= MORE.into() {
        bytes.push(value as u8 | MORE);
        value >>= 7;
    }
    bytes.push(value as u8);
}
