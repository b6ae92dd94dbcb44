//! Algorithm 6: what the base leaves over, as integers.

use crate::coding::bwt;
use crate::format1::patches::{self, Patches};
use crate::model::block::Codec;
use crate::support::number::{Number, bit_length};
use crate::support::wire::{Cursor, Put};
use crate::{Block, Bound, Error, Result};

/// 10^22 is the last power of ten that an f64 holds exactly.
const MOST_PLACES: u8 = 22;
/// Rows on which the exact units are compared.
const SAMPLE_ROWS: usize = 2048;
/// Roughly what a patch costs besides its correction.
const PATCH_BITS: u32 = 8;

/// What residuals are counted in.
#[derive(Clone, Copy)]
enum Unit {
    /// The paper's step ε.
    Step(f64),
    /// A decimal place, given as the number of them in 1.
    Decimal(f64),
    /// One value of the type to the next.
    Ordinal,
}

impl Unit {
    fn choose<T: Number>(values: &[T], predictions: &[T], bound: Bound) -> Self {
        let pairs = values.iter().copied().zip(predictions.iter().copied());
        // Steps too fine for the type to show, or for an f64 to count, would cost more than exactness.
        let step = bound.get();
        let finest = if T::IS_FLOAT { f64::MIN_POSITIVE } else { 1.0 };
        if step >= finest && pairs.clone().all(|(value, line)| value.distance(line) * f64::EPSILON < step) {
            return Self::Step(step);
        }
        let sample = pairs.step_by((values.len() / SAMPLE_ROWS) | 1);
        let scales = std::iter::successors(T::IS_FLOAT.then_some(1.0), |scale| Some(scale * 10.0));
        let units = scales.take(usize::from(MOST_PLACES) + 1).map(Self::Decimal).chain([Self::Ordinal]);
        let cost = |unit: &Self| sample.clone().map(|(value, line)| unit.exact_bits(value, line)).sum::<u32>();
        units.min_by_key(cost).unwrap_or(Self::Ordinal)
    }

    fn exact_bits<T: Number>(self, value: T, line: T) -> u32 {
        let bits = |integer: i64| bit_length(integer.unsigned_abs());
        let residual = self.residual(value, line);
        let miss = value.ordinal().wrapping_sub(self.restore(residual, line).ordinal());
        bits(residual) + if miss == 0 { 0 } else { PATCH_BITS + bits(miss) }
    }

    fn residual<T: Number>(self, value: T, line: T) -> i64 {
        match self {
            Self::Step(step) => ((value.to_f64() - line.to_f64()) / step).round_ties_even() as i64,
            Self::Decimal(scale) => scaled(value, scale).wrapping_sub(scaled(line, scale)),
            Self::Ordinal => value.ordinal().wrapping_sub(line.ordinal()),
        }
    }

    fn restore<T: Number>(self, residual: i64, line: T) -> T {
        match self {
            Self::Step(step) => T::nearest(line.to_f64() + residual as f64 * step),
            Self::Decimal(scale) => T::nearest(scaled(line, scale).wrapping_add(residual) as f64 / scale),
            Self::Ordinal => T::from_ordinal(line.ordinal().wrapping_add(residual)),
        }
    }

    fn write(self, out: &mut Vec<u8>) {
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

fn scaled<T: Number>(value: T, scale: f64) -> i64 {
    (value.to_f64() * scale).round_ties_even() as i64
}

pub(crate) fn encode<T: Number>(values: &[T], predictions: &[T], bound: Bound) -> Block {
    let unit = Unit::choose(values, predictions, bound);
    let residuals: Vec<i64> =
        values.iter().zip(predictions).map(|(&value, &line)| unit.residual(value, line)).collect();
    let decoded: Vec<T> = residuals.iter().zip(predictions).map(|(&count, &line)| unit.restore(count, line)).collect();
    let mut bytes = Vec::new();
    unit.write(&mut bytes);
    bwt::write(&residuals, &mut bytes);
    let error = Patches::of(values, &decoded, bound).write(&mut bytes);
    Block::new(Codec::Paper, bytes, error)
}

/// Turns the base's predictions in `values` into the layer's values.
pub(super) fn apply<T: Number>(bytes: &[u8], values: &mut [T]) -> Result<()> {
    let mut cursor = Cursor::new(bytes);
    let unit = Unit::read(&mut cursor)?;
    let residuals = bwt::read(&mut cursor, values.len())?;
    for (value, residual) in values.iter_mut().zip(residuals) {
        *value = unit.restore(residual, *value);
    }
    patches::apply(&mut cursor, values)?;
    cursor.finish()
}
