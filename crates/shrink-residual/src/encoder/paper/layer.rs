//! Algorithm 6: what the base leaves over, as integers.

use rayon::prelude::*;

use super::runs;
use crate::coding::bwt::BLOCK_LENGTH;
use crate::format1::paper::layer::{Unit, scaled};
use crate::model::block::Codec;
use crate::support::number::{Number, bit_length, greater};
use crate::support::wire::Put;
use crate::{Block, Bound};

/// 10^22 is the last power of ten that an f64 holds exactly.
const MOST_PLACES: usize = 22;
/// Rows on which the exact units are compared.
const SAMPLE_ROWS: usize = 2048;
/// Roughly what a patch costs besides its correction.
const PATCH_BITS: u32 = 8;

/// What one block of rows adds to a layer.
#[derive(Default)]
struct Part {
    bytes: Vec<u8>,
    /// For each value that misses the bound, its row in the block and the ordinals that it lacks.
    patches: Vec<(usize, i64)>,
    /// The largest of the other values' errors.
    error: f64,
}

pub(crate) fn encode<T: Number>(values: &[T], predictions: &[T], bound: Bound) -> Block {
    let unit = choose_unit(values, predictions, bound);
    let blocks = values.par_chunks(BLOCK_LENGTH).zip(predictions.par_chunks(BLOCK_LENGTH));
    let parts: Vec<Part> = blocks.map(|(values, predictions)| encode_part(values, predictions, unit, bound)).collect();

    let mut bytes = Vec::new();
    unit.write(&mut bytes);
    let mut gaps = Vec::new();
    let mut corrections = Vec::new();
    let mut next_row = 0;
    for (first_row, part) in (0..).step_by(BLOCK_LENGTH).zip(&parts) {
        bytes.put_section(&part.bytes);
        for &(row, correction) in &part.patches {
            gaps.push((first_row + row - next_row) as i64);
            corrections.push(correction);
            next_row = first_row + row + 1;
        }
    }
    bytes.put_count(gaps.len());
    runs::write(&gaps, &mut bytes);
    runs::write(&corrections, &mut bytes);
    Block::new(Codec::Paper2, bytes, parts.iter().map(|part| part.error).fold(0.0, greater))
}

/// The bound rests on this check of what the decoder will have. A poor unit costs only size.
fn encode_part<T: Number>(values: &[T], predictions: &[T], unit: Unit, bound: Bound) -> Part {
    let mut part = Part::default();
    let mut residuals = Vec::with_capacity(values.len());
    for (row, (&value, &prediction)) in values.iter().zip(predictions).enumerate() {
        let residual = residual(value, prediction, unit);
        let decoded = unit.restore(residual, prediction);
        if value.is_met_by(decoded, bound) {
            part.error = greater(value.distance(decoded), part.error);
        } else {
            part.patches.push((row, value.ordinal().wrapping_sub(decoded.ordinal())));
        }
        residuals.push(residual);
    }
    Part { bytes: runs::write_block(&residuals), ..part }
}

#[inline(always)]
fn residual<T: Number>(value: T, prediction: T, unit: Unit) -> i64 {
    match unit {
        Unit::Step(step) => ((value.to_f64() - prediction.to_f64()) / step).round_ties_even() as i64,
        Unit::Decimal(scale) => scaled(value, scale).wrapping_sub(scaled(prediction, scale)),
        Unit::Ordinal => value.ordinal().wrapping_sub(prediction.ordinal()),
    }
}

fn choose_unit<T: Number>(values: &[T], predictions: &[T], bound: Bound) -> Unit {
    let pairs = values.iter().copied().zip(predictions.iter().copied());
    // Steps too fine for the type to show, or for an f64 to count, would cost more than exactness.
    let step = bound.get();
    let finest = if T::IS_FLOAT { f64::MIN_POSITIVE } else { 1.0 };
    if step >= finest && pairs.clone().all(|(value, prediction)| value.distance(prediction) * f64::EPSILON < step) {
        return Unit::Step(step);
    }
    // An odd stride does not fall in step with a period of a power of two.
    let sample = pairs.step_by((values.len() / SAMPLE_ROWS) | 1);
    let scales = std::iter::successors(T::IS_FLOAT.then_some(1.0), |scale| Some(scale * 10.0));
    let units = scales.take(MOST_PLACES + 1).map(Unit::Decimal).chain([Unit::Ordinal]);
    let cost =
        |&unit: &Unit| sample.clone().map(|(value, prediction)| exact_bits(value, prediction, unit)).sum::<u32>();
    units.min_by_key(cost).unwrap_or(Unit::Ordinal)
}

/// Roughly the bits that it takes to store `value` exactly in this unit.
fn exact_bits<T: Number>(value: T, prediction: T, unit: Unit) -> u32 {
    let bits = |integer: i64| bit_length(integer.unsigned_abs());
    let residual = residual(value, prediction, unit);
    let miss = value.ordinal().wrapping_sub(unit.restore(residual, prediction).ordinal());
    bits(residual) + if miss == 0 { 0 } else { PATCH_BITS + bits(miss) }
}
