//! How the base and the layers share the work.

use super::base::{self, budget};
use crate::encoder::layer::{self, Kept};
use crate::format1::base::Base;
use crate::model::block::Codec;
use crate::support::buffer::Buffer;
use crate::support::extent::Extent;
use crate::support::number::Number;
use crate::{BaseError, Block, Bound, Mode, Options, Result};

/// Under this many bits a value, lines alone may meet a bound more cheaply than a layer.
const SPARSE_BITS: f64 = 0.2;

/// The layers are made from `kept`. The base is made from `bridged`, which has every row.
pub(crate) fn encode<T: Number>(
    kept: Kept<T>,
    bridged: &[T],
    bounds: &[Bound],
    options: &Options,
) -> Result<(Block, Vec<Block>)> {
    let (base, mut layers) = encode_fast(kept, bridged, bounds, options)?;
    if options.mode == Mode::Best {
        layer::recode(&mut layers, kept)?;
    }
    Ok((base, layers))
}

fn encode_fast<T: Number>(
    kept: Kept<T>,
    bridged: &[T],
    bounds: &[Bound],
    options: &Options,
) -> Result<(Block, Vec<Block>)> {
    let Kept { values, extent, .. } = kept;
    // Layers are left out for the bounds that the base meets.
    let is_met = |bound: &&Bound, error: f64| error <= bound.get() && !bound.is_exact() && !options.stable;
    let layers_under = |error: f64| -> Result<Vec<Block>> {
        let mut layers = vec![Block::unchanged(error); bounds.iter().filter(|bound| is_met(bound, error)).count()];
        if layers.len() < bounds.len() {
            layers.append(&mut layer::encode(kept, &bounds[layers.len()..], options.stable)?);
        }
        Ok(layers)
    };
    if options.base == BaseError::Skip {
        return Ok((Block::unchanged(f64::INFINITY), layers_under(f64::INFINITY)?));
    }
    let converted;
    let floats: &[f64] = if T::IS_FLOAT && size_of::<T>() == 8 {
        bytemuck::cast_slice(bridged)
    } else {
        converted = Buffer::filled_from(bridged.iter().map(|value| value.to_f64()));
        &converted
    };
    let float_extent = Extent { least: extent.least.to_f64(), greatest: extent.greatest.to_f64(), is_finite: true };
    let block = |base: Base, bound: Bound| {
        let mut bytes = Vec::new();
        let error = base.write(bridged, bound, &mut bytes);
        Block::new(Codec::Fast, bytes, error)
    };
    // Rounding a line to the type adds to its error.
    let rounding = if T::IS_FLOAT { 0.0 } else { 0.5 };
    let within = |bound: Bound, most_lines: usize| {
        let room = if T::IS_FLOAT { bound.get() } else { bound.get().floor() + 0.49 };
        base::fit(floats, float_extent, room, most_lines).map(|base| block(base, bound))
    };
    if let BaseError::Within(bound) = options.base
        && let Some(base) = within(bound, usize::MAX)
    {
        let layers = layers_under(base.error)?;
        return Ok((base, layers));
    }

    let mut layers = layers_under(f64::INFINITY)?;
    let layer_bytes = layer::total_bytes(&layers);
    let (base, fitted) = budget::fit(floats, float_extent, layer_bytes);
    // Nothing was promised, so only a line that overflow sent astray needs patches.
    let leeway = (2.0 * (fitted + rounding) + 1e-6 * extent.magnitude()).min(f64::MAX);
    let base = block(base, Bound::new(leeway).unwrap_or(Bound::EXACT));
    if bounds.iter().any(|bound| is_met(&bound, base.error)) {
        layers = layers_under(base.error)?;
    } else if let [bound] = *bounds
        && is_met(&&bound, bound.get())
        && 8.0 * (layer_bytes as f64) < SPARSE_BITS * values.len() as f64
        && let Some(alone) =
            within(bound, layer_bytes / 2).filter(|alone| alone.bytes.len() < base.bytes.len() + layer_bytes)
    {
        let layers = vec![Block::unchanged(alone.error)];
        return Ok((alone, layers));
    }
    Ok((base, layers))
}
