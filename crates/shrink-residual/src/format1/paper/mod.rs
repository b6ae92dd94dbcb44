//! Algorithm 1 of the paper: one merged base, and an independent layer of residuals for each bound.

mod base;
pub(crate) mod layer;
#[cfg(test)]
mod tests;

use shrink_core::Base;

pub(crate) use self::base::read as segments;
use crate::model::block::Codec;
use crate::support::number::{Number, greater, lesser};
use crate::support::wire::Cursor;
use crate::{BaseError, Block, Bound, Error, Options, Result, Segment};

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
    predict(&base.segments(), &mut predictions);
    let error = values.iter().zip(&predictions).map(|(value, &line)| value.distance(line)).fold(0.0, greater);
    let layers = bounds.iter().map(|&bound| {
        if !bound.is_exact() && error <= bound.get() {
            Block::unchanged(error)
        } else {
            layer::encode(values, &predictions, bound)
        }
    });
    Ok((Block::new(Codec::Paper, base::write(&base), error), layers.collect()))
}

/// Fills `out` with the values at `layer`, or at the base.
pub(crate) fn decode<T: Number>(base: &mut Cursor, layer: Option<&[u8]>, out: &mut [T]) -> Result<()> {
    predict(&segments(base, out.len())?, out);
    layer.map_or(Ok(()), |layer| layer::apply(layer, out))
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

/// `segments` cover the rows of `out`.
fn predict<T: Number>(segments: &[Segment], out: &mut [T]) {
    for segment in segments {
        for (offset, value) in out[segment.rows.clone()].iter_mut().enumerate() {
            *value = T::nearest(segment.value_after(offset as f64));
        }
    }
}
