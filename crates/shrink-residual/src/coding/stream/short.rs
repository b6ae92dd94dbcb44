//! A short run of values: predicted one by one, in 64 bits, and coded adaptively.
//!
//! A table of a day's readings has dozens of such streams, so the tag itself holds the settings: one of two common
//! predictors or a stored one, and the bit length that the residuals start at.

use super::tag;
use crate::Result;
use crate::coding::entropy::short;
use crate::coding::predict::{Mirror, Predictor};
use crate::support::number::bit_length;
use crate::support::wire::{Cursor, Put};

// The top two bits of the tag. The other six are the first bit length, less one.
const KIND_MASK: u8 = 3 * tag::SHORT;
/// Each value is predicted by the one before.
const PREVIOUS: u8 = tag::SHORT;
/// Each is predicted by one stored number.
const LEVEL: u8 = 2 * tag::SHORT;
const STORED_PREDICTOR: u8 = 3 * tag::SHORT;

/// The first bit length is the mean of so many.
const FIRST_RESIDUALS: usize = 8;

/// `values` is not empty.
pub(crate) fn write(values: &[i64], predictor: &Predictor, out: &mut Vec<u8>) {
    let is_level = predictor.anchor == 0 && predictor.taps.is_empty();
    let kind = match is_level {
        true => LEVEL,
        false if *predictor == Predictor::PREVIOUS => PREVIOUS,
        false => STORED_PREDICTOR,
    };
    let start = if is_level { predictor.drift } else { values[0] };
    let mut walk = predictor.walk(start);
    let mut mirror = Mirror::default();
    let residual_of = |&value: &i64| {
        let miss = value.wrapping_sub(walk.predict());
        walk.learn(value);
        mirror.flip(miss)
    };
    let residuals: Vec<i64> = values[usize::from(!is_level)..].iter().map(residual_of).collect();

    let first = || residuals.iter().filter(|&&residual| residual != 0).take(FIRST_RESIDUALS);
    let count = first().count().max(1) as u32;
    let total_length: u32 = first().map(|residual| bit_length(residual.unsigned_abs())).sum();
    let first_length = ((total_length + count / 2) / count).max(1);
    out.push(kind | (first_length - 1) as u8);
    if kind == STORED_PREDICTOR {
        predictor.write(out);
    }
    out.put_signed(start);
    short::write(&residuals, first_length, out);
}

pub(super) fn read(cursor: &mut Cursor, tag: u8, out: &mut [i64]) -> Result<()> {
    let kind = tag & KIND_MASK;
    let mut predictor = if kind == STORED_PREDICTOR { Predictor::read(cursor)? } else { Predictor::PREVIOUS };
    let start = cursor.signed()?;
    out[0] = start;
    let predicted = if kind == LEVEL {
        predictor = Predictor { anchor: 0, drift: start, ..predictor };
        out
    } else {
        &mut out[1..]
    };
    short::read(cursor, u32::from(tag & !KIND_MASK) + 1, predicted)?;
    let mut walk = predictor.walk(start);
    let mut mirror = Mirror::default();
    for value in predicted {
        *value = walk.predict().wrapping_add(mirror.unflip(*value));
        walk.learn(*value);
    }
    Ok(())
}
