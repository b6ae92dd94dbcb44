//! Algorithm 1 of the paper: one merged base, and an independent layer of residuals for each bound.

pub(crate) mod layer;
pub(crate) mod runs;
mod suffixes;
#[cfg(test)]
mod tests;

use shrink_core::{Base, SubBase};

use crate::format1::paper::base::predict;
use crate::model::block::Codec;
use crate::support::number::{Number, greater, lesser};
use crate::support::wire::Put;
use crate::{BaseError, Block, Bound, Error, Options, Result};

/// The paper's usual ε_b, as a share of the range.
const DEFAULT_BASE_ERROR: f64 = 0.05;

/// Encodes finite `values` as a base and one layer for each of `bounds`, which run from coarse to fine.
pub(crate) fn encode<T: Number>(values: &[T], bounds: &[Bound], options: &Options) -> Result<(Block, Vec<Block>)> {
    if !(options.lambda.is_finite() && options.lambda >= 0.0) {
        return Err(Error::InvalidArgument("lambda must be a finite number, zero or more"));
    }
    if options.stable {
        return Err(Error::InvalidArgument("paper mode cannot keep values stable"));
    }
    let base = build_base(values, options);
    let mut predictions = vec![T::default(); values.len()];
    base.segments().iter().for_each(|segment| predict(segment, &mut predictions));
    let error = values.iter().zip(&predictions).map(|(value, &line)| value.distance(line)).fold(0.0, greater);
    let layers = bounds.iter().map(|&bound| {
        if !bound.is_exact() && error <= bound.get() {
            Block::unchanged(error)
        } else {
            layer::encode(values, &predictions, bound)
        }
    });
    Ok(rayon::join(|| Block::new(Codec::Paper2, write_base(&base), error), || layers.collect()))
}

fn build_base<T: Number>(values: &[T], options: &Options) -> Base {
    let values: Vec<f64> = values.iter().map(|value| value.to_f64()).collect();
    let threshold = if let BaseError::Within(bound) = options.base {
        bound
    } else {
        // Scaled first so that the range cannot overflow. Only an empty series has none.
        let scaled = values.iter().map(|value| value * DEFAULT_BASE_ERROR);
        Bound::new(scaled.clone().fold(f64::MIN, greater) - scaled.fold(f64::MAX, lesser)).unwrap_or(Bound::EXACT)
    };
    Base::build(&values, threshold, options.lambda)
}

fn write_base(base: &Base) -> Vec<u8> {
    let mut fields: [Vec<i64>; 5] = Default::default();
    let mut gaps = Vec::new();
    let mut steps = 0;
    for SubBase { origin, slope, starts } in &base.sub_bases {
        let rise = origin.steps.wrapping_sub(std::mem::replace(&mut steps, origin.steps));
        let line = [origin.level.into(), rise, slope.digits, slope.exponent.into(), starts.len() as i64];
        fields.iter_mut().zip(line).for_each(|(field, value)| field.push(value));
        let mut previous = 0;
        gaps.extend(starts.iter().map(|&start| (start - std::mem::replace(&mut previous, start)) as i64));
    }
    let mut out = Vec::new();
    out.put_f64(base.threshold.0.get());
    out.put_count(base.sub_bases.len());
    fields.iter().chain([&gaps]).for_each(|field| runs::write(field, &mut out));
    out
}
