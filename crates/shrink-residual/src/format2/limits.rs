//! How a level's limits are stored: a flag for each, and its value as a short decimal where it is one.

use crate::Result;
use crate::model::limits::Limits;
use crate::support::decimal::{MAX_EXACT_EXPONENT, decimal, in_units};
use crate::support::error::ensure;
use crate::support::number::Number;
use crate::support::wire::{Cursor, Put};

/// These bits mean the same in the flags of a base and of a layer.
const HAS_LOW: u8 = 1;
const HAS_HIGH: u8 = 2;
/// In place of a number of places: what follows is the value's ordinal.
const ORDINAL: u8 = MAX_EXACT_EXPONENT as u8 + 1;

pub(crate) fn flags<T>(limits: &Limits<T>) -> u8 {
    HAS_LOW * u8::from(limits.low.is_some()) + HAS_HIGH * u8::from(limits.high.is_some())
}

pub(crate) fn write<T: Number>(limits: Limits<T>, out: &mut Vec<u8>) {
    for limit in [limits.low, limits.high].into_iter().flatten() {
        let spelled = |places: u8| {
            let digits = in_units(limit.to_f64(), -i32::from(places)).round() as i64;
            (from_digits::<T>(digits, places).ordinal() == limit.ordinal()).then_some((places, digits))
        };
        let (places, digits) = (0..ORDINAL).find_map(spelled).unwrap_or((ORDINAL, limit.ordinal()));
        out.push(places);
        out.put_signed(digits);
    }
}

fn from_digits<T: Number>(digits: i64, places: u8) -> T {
    if places == ORDINAL { T::from_ordinal(digits) } else { T::nearest(decimal(digits, -i32::from(places))) }
}

pub(crate) fn read<T: Number>(flags: u8, cursor: &mut Cursor) -> Result<Limits<T>> {
    let mut limit = |flag: u8| {
        if flags & flag == 0 {
            return Ok(None);
        }
        let places = cursor.count(ORDINAL.into())? as u8;
        let limit: T = from_digits(cursor.signed()?, places);
        ensure(limit.to_f64().is_finite(), "a limit is not finite")?;
        Ok(Some(limit))
    };
    Ok(Limits { low: limit(HAS_LOW)?, high: limit(HAS_HIGH)? })
}
