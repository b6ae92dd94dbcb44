//! Residuals to bytes, and back.
//!
//! Long runs are coded in lanes. Each residual becomes a [`token`] and raw bits, and [`rans`] codes the token with one
//! of several static [`tables`], which its [`contexts`] choose. Short runs cannot pay for tables, and go through the
//! adaptive model in [`short`].

pub(crate) mod adaptive;
pub(crate) mod bits;
pub(crate) mod contexts;
pub(crate) mod cost;
pub(super) mod integers;
mod range;
mod rans;
pub(super) mod short;
pub(crate) mod tables;
#[cfg(test)]
mod tests;
pub(crate) mod token;
pub(super) mod words;

use std::ops::RangeInclusive;

use self::contexts::{Contexts, MAX_CONTEXTS};
use self::tables::Tables;
use self::words::Sink;
use super::lanes::Transposed;
use super::predict::Predictor;
use crate::Result;
use crate::support::error::ensure;
use crate::support::simd;
use crate::support::wire::{Cursor, Put};

/// A table has 2^precision slots. Fewer would break the encoder's division, and more would not fit a slot's fields.
pub(crate) const PRECISIONS: RangeInclusive<i32> = 9..=11;

/// A class for each residual, which the decoder knows beforehand.
#[derive(Clone, Copy)]
pub(crate) struct Classes<'a> {
    /// Each class is in the low [`Classes::BITS`] bits of its value. The other bits are the caller's.
    pub(crate) of_rows: &'a Transposed,
    pub(crate) count: usize,
}

impl Classes<'_> {
    pub(crate) const BITS: i32 = 7;
}

/// What turns mirrored residuals into values.
#[derive(Clone, Copy)]
pub(crate) struct Predicted<'a> {
    pub(crate) predictor: &'a Predictor,
    /// The value before each lane's first.
    pub(crate) seeds: &'a [i64],
}

/// All that is stored before the coded residuals.
pub(crate) struct Model {
    pub(crate) contexts: Contexts,
    /// Whether each of the caller's classes has contexts of its own.
    pub(crate) uses_classes: bool,
    pub(crate) mantissa_bits: i32,
    pub(crate) precision: i32,
    /// A step in which no token has more raw bits than this takes one refill less. At most `16 − precision`.
    pub(crate) few_raw_bits: i32,
    pub(crate) tables: Tables,
}

impl Model {
    fn write(&self, out: &mut Vec<u8>) {
        debug_assert!(PRECISIONS.contains(&self.precision) && self.few_raw_bits <= 16 - self.precision);
        let precision = self.precision - PRECISIONS.start();
        let settings = self.mantissa_bits | precision << 2 | self.few_raw_bits << 4 | i32::from(self.uses_classes) << 7;
        out.push(settings as u8);
        self.contexts.write(out);
        self.tables.write(out);
    }

    /// `class_count` is the number of classes that the caller has, or 0.
    pub(crate) fn read(cursor: &mut Cursor, class_count: usize) -> Result<Self> {
        let settings = i32::from(cursor.byte()?);
        let mantissa_bits = settings & 3;
        let precision = PRECISIONS.start() + (settings >> 2 & 3);
        let few_raw_bits = settings >> 4 & 7;
        let uses_classes = settings >> 7 == 1;
        ensure(PRECISIONS.contains(&precision) && few_raw_bits <= 16 - precision, "a precision is out of range")?;
        let contexts = Contexts::read(cursor)?;
        let count = contexts.count() * if uses_classes { class_count } else { 1 };
        ensure((1..=MAX_CONTEXTS).contains(&count), "the contexts are out of range")?;
        let tables = Tables::read(cursor, count, token::limit(mantissa_bits))?;
        Ok(Self { contexts, uses_classes, mantissa_bits, precision, few_raw_bits, tables })
    }

    /// Fills `out` from the section that follows the model: with the residuals, or with the values if they are
    /// `predicted`. There are `classes` if the model uses them.
    pub(crate) fn read_residuals(
        &self,
        cursor: &mut Cursor,
        classes: Option<Classes>,
        predicted: Option<Predicted>,
        out: &mut Transposed,
    ) -> Result<()> {
        debug_assert!(classes.is_some() || !self.uses_classes);
        let slots = &self.tables.slots(self.precision, self.mantissa_bits);
        let classes = classes.filter(|_| self.uses_classes).map(|classes| classes.of_rows);
        let bytes = cursor.section()?;
        simd::run(out.lanes(), rans::Decoder { model: self, classes, slots, bytes, predicted, out })
    }
}

/// Each residual's context and token, as an encoder's search left them.
///
/// The search counts under finer contexts and tokens than it then keeps. Translating its symbols saves a second pass.
pub(crate) struct Symbols {
    /// For each residual, `context · row_length + token`, as [`contexts::symbols`] gives them.
    pub(crate) of_rows: Transposed,
    /// For each context of the search, the model's.
    pub(crate) contexts: Vec<usize>,
    /// For each of the `row_length` tokens of the search, the model's.
    pub(crate) tokens: Vec<usize>,
}

/// The model's tables have every one of the `symbols`.
pub(crate) fn write(residuals: &Transposed, model: &Model, symbols: &Symbols, out: &mut Vec<u8>) {
    model.write(out);
    let tables = model.tables.codes(model.precision, model.mantissa_bits);
    let mut codes = Vec::with_capacity(symbols.contexts.len() * symbols.tokens.len());
    for &context in &symbols.contexts {
        let table = &tables[context];
        codes.extend(symbols.tokens.iter().map(|&token| table.get(token).copied().unwrap_or(0)));
    }
    let mut room = Sink::room(residuals);
    let encoder = rans::Encoder { model, residuals, symbols: &symbols.of_rows, codes: &codes, room: &mut room };
    let start = simd::run(residuals.lanes(), encoder);
    out.put_section(&room[start..]);
}
