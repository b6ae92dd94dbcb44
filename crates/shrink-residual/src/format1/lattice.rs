//! How format 1 stores a lattice: a kind, whose lowest bit asks for rounding to f32, and its fields.

use crate::model::lattice::digits::{MAX_DIGITS, MAX_PLACES};
use crate::model::lattice::{Digits, Lattice, Linear, Points, Whole};
use crate::support::error::ensure;
use crate::support::number::Number;
use crate::support::wire::Cursor;
use crate::{Error, Result};

pub(crate) const WHOLE: u8 = 0;
pub(crate) const LINEAR: u8 = 2;
pub(crate) const DIGITS: u8 = 4;
pub(crate) const ALL_FLOATS: u8 = 6;
pub(crate) const SINGLE: u8 = 1;

pub(crate) const OUT_OF_RANGE: &str = "a lattice is out of range";

pub(crate) fn read<T: Number>(kind: u8, cursor: &mut Cursor) -> Result<Lattice> {
    let points = match (kind & !SINGLE, T::IS_FLOAT) {
        (WHOLE, false) if kind == WHOLE => return read_whole(cursor).map(Lattice::Whole),
        (LINEAR, true) => Points::Linear(read_linear(cursor)?),
        (DIGITS, true) => Points::Digits(read_digits(cursor)?),
        (ALL_FLOATS, true) => Points::All,
        _ => return Err(Error::Damaged("a lattice does not suit the type of its values")),
    };
    Ok(Lattice::Float { points, single: kind & SINGLE != 0 })
}

fn read_whole(cursor: &mut Cursor) -> Result<Whole> {
    let whole = Whole { step: cursor.signed()?, phase: cursor.signed()?, centre: cursor.signed()? };
    let inside = 0..whole.step;
    ensure(inside.contains(&whole.phase) && inside.contains(&whole.centre), OUT_OF_RANGE)?;
    Ok(whole)
}

pub(super) fn read_linear(cursor: &mut Cursor) -> Result<Linear> {
    let linear = Linear { step: cursor.f64()?, offset: cursor.f64()?, divisor: cursor.f64()? };
    let is_positive = |field: f64| field.is_normal() && field > 0.0;
    ensure(is_positive(linear.step) && is_positive(linear.divisor) && linear.offset.is_finite(), OUT_OF_RANGE)?;
    Ok(linear)
}

fn read_digits(cursor: &mut Cursor) -> Result<Digits> {
    let digits = cursor.byte()?;
    let places = cursor.byte()?;
    ensure((1..=MAX_DIGITS).contains(&digits) && places <= MAX_PLACES, OUT_OF_RANGE)?;
    Ok(Digits::new(digits, places))
}
