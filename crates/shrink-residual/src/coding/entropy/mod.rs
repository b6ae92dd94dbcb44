//! Unsigned residuals to bytes, and back.
//!
//! Long runs are dealt into [`lanes`] and coded with static rANS [`tables`] under [`contexts`]. Short ones, and the
//! tables themselves, go through the [`adaptive`] coder, which has nothing to transmit first.

pub(crate) mod adaptive;
pub(crate) mod bits;
mod contexts;
pub(crate) mod cost;
pub(crate) mod lanes;
mod rans;
mod search;
mod tables;
mod token;

use self::contexts::Contexts;
use self::lanes::Dealt;
use self::tables::Tables;
use crate::Result;
use crate::support::simd;
use crate::support::wire::{Cursor, Put};

/// The most classes that a caller may sort residuals into.
pub(crate) const MAX_CLASSES: usize = 64;

/// A class for each residual that the decoder knows beforehand, and how many classes there are.
pub(crate) type Classes<'a> = Option<(&'a Dealt, usize)>;

/// How long the encoder searches. Side data is too small to repay much of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    Light,
    Full,
}

pub(crate) fn write(residuals: &Dealt, classes: Classes, effort: Effort, out: &mut Vec<u8>) {
    let choice = search::choose(residuals, classes, effort);
    choice.contexts.write(out);
    choice.tables.write(out);
    let codes = choice.codes();
    let mantissa_bits = choice.contexts.mantissa_bits;
    let encoder = rans::Encoder {
        residuals,
        symbols: &choice.symbols,
        codes: &codes,
        mantissa_bits,
        precision: choice.tables.precision,
    };
    let (words, start) = simd::run(residuals.lanes(), encoder);
    out.put_section(&words[start..]);
}

pub(crate) fn read(cursor: &mut Cursor, classes: Classes, residuals: &mut Dealt) -> Result<()> {
    let contexts = Contexts::read(cursor, classes.map(|(_, count)| count))?;
    let tables = Tables::read(cursor, contexts.count())?;
    let (slots, precision, words) = (&tables.slots(), tables.precision, cursor.section()?);
    let classes = classes.map(|(classes, _)| classes);
    simd::run(residuals.lanes(), rans::Decoder { contexts, classes, slots, precision, words, residuals })
}
