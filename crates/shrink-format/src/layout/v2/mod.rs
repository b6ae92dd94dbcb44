//! The header and the directories of format 2, which spend as few bytes as they can, for the sake of small files.

pub(super) mod directory;
pub(super) mod header;

use super::v1::{UNITS, id_of};
use super::wire::{Cursor, Put};
use crate::DataType;

/// A type's id is its place here, or follows from the two constants below.
const PLAIN_TYPES: [DataType; 12] = {
    use DataType::{Bool, F32, F64, I8, I16, I32, I64, Text, U8, U16, U32, U64};
    [F64, F32, I8, I16, I32, I64, U8, U16, U32, U64, Bool, Text]
};
/// Plus the id of the unit.
const TIMESTAMP: u8 = 12;
const ZONED_TIMESTAMP: u8 = 16;

fn write_type(data_type: &DataType, out: &mut Vec<u8>) {
    let DataType::Timestamp { unit, zone } = data_type else { return out.extend(id_of(&PLAIN_TYPES, data_type)) };
    let first_id = if zone.is_some() { ZONED_TIMESTAMP } else { TIMESTAMP };
    out.extend(id_of(&UNITS, unit).map(|unit| first_id + unit));
    zone.iter().for_each(|zone| out.put_text(zone));
}

fn read_type(cursor: &mut Cursor) -> Option<DataType> {
    let unit = |id: u8| UNITS.get(usize::from(id)).copied();
    Some(match cursor.byte()? {
        id @ ..TIMESTAMP => PLAIN_TYPES[usize::from(id)].clone(),
        id @ ..ZONED_TIMESTAMP => DataType::Timestamp { unit: unit(id - TIMESTAMP)?, zone: None },
        id => DataType::Timestamp { unit: unit(id - ZONED_TIMESTAMP)?, zone: Some(cursor.text()?) },
    })
}
