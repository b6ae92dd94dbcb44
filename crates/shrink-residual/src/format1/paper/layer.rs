//! Reads the residuals of Algorithm 6: what the base leaves over, as integers.

use super::runs::{BlockCoding, Run};
use crate::support::number::Number;
use crate::support::wire::{Cursor, Put};
use crate::{Error, Result};

/// What residuals are counted in.
#[derive(Clone, Copy)]
pub(crate) enum Unit {
    /// The paper's step ε.
    Step(f64),
    /// A decimal place, given as the number of them in 1.
    Decimal(f64),
    /// One value of the type to the next.
    Ordinal,
}

impl Unit {
    /// The value that lies `residual` units from the base's `prediction`.
    #[inline(always)]
    pub(crate) fn restore<T: Number>(self, residual: i64, prediction: T) -> T {
        match self {
            Self::Step(step) => T::nearest(prediction.to_f64() + residual as f64 * step),
            Self::Decimal(scale) => T::nearest(scaled(prediction, scale).wrapping_add(residual) as f64 / scale),
            Self::Ordinal => T::from_ordinal(prediction.ordinal().wrapping_add(residual)),
        }
    }

    pub(crate) fn write(self, out: &mut Vec<u8>) {
        let (kind, size) = match self {
            Self::Step(step) => (0, step),
            Self::Decimal(scale) => (1, scale),
            Self::Ordinal => (2, 0.0),
        };
        out.push(kind);
        out.put_f64(size);
    }

    fn read(cursor: &mut Cursor) -> Result<Self> {
        match (cursor.byte()?, cursor.f64()?) {
            (0, step) if step.is_normal() => Ok(Self::Step(step)),
            (1, scale) if scale.is_normal() => Ok(Self::Decimal(scale)),
            (2, 0.0) => Ok(Self::Ordinal),
            _ => Err(Error::Damaged("the residuals' unit is unknown")),
        }
    }
}

/// `value` as a whole number of the decimal places of which `scale` make 1.
#[inline(always)]
pub(crate) fn scaled<T: Number>(value: T, scale: f64) -> i64 {
    (value.to_f64() * scale).round_ties_even() as i64
}

/// Turns the base's predictions in `values` into the layer's values, but for its patches.
pub(crate) fn add_residuals<T: Number>(cursor: &mut Cursor, values: &mut [T], coding: &BlockCoding) -> Result<()> {
    let unit = Unit::read(cursor)?;
    Run::take(cursor, values.len(), coding)?.update(values, |values, residuals| {
        values.iter_mut().zip(residuals).for_each(|(value, &residual)| *value = unit.restore(residual, *value));
    })
}
