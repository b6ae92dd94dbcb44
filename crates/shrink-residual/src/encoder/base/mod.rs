//! Making the base of `fast` and `best`.

mod budget;
mod lines;
mod write;

use self::lines::Fit;
use super::check::Promise;
use super::holes;
use super::readings::Readings;
use crate::format1::holes::Holes;
use crate::format2::base::HAS_HOLES;
use crate::model::block::Codec;
use crate::support::buffer::Buffer;
use crate::support::extent::Extent;
use crate::support::number::Number;
use crate::{BaseError, Block, Bound};

/// Rounding a line to an integer adds this to its error.
const INTEGER_ROUNDING: f64 = 0.5;

/// A base of `rows` rows that has only the `holes`.
pub(crate) fn without_lines(holes: &Holes, rows: usize, error: f64) -> Block {
    let mut bytes = Vec::new();
    if !holes.is_empty() {
        bytes.push(HAS_HOLES);
        holes::write(holes, rows, &mut bytes);
    }
    Block::new(Codec::Fast2, bytes, error)
}

/// `bridged` has every row, with a reading standing in for each hole. The layers took `layer_bytes`.
pub(crate) fn encode<T: Number>(
    readings: Readings<T>,
    bridged: &[T],
    holes: &Holes,
    wanted: BaseError,
    layer_bytes: usize,
) -> Block {
    let mut block = without_lines(holes, bridged.len(), f64::INFINITY);
    let converted;
    let floats: &[f64] = if T::IS_FLOAT && size_of::<T>() == 8 {
        bytemuck::cast_slice(bridged)
    } else {
        converted = Buffer::filled_from(bridged.iter().map(|value| value.to_f64()));
        &converted
    };
    let Extent { least, greatest, .. } = readings.extent;
    let extent = Extent { least: least.to_f64(), greatest: greatest.to_f64(), is_finite: true };
    let longest = budget::longest_line(floats.len(), layer_bytes);
    let (fit, bound) = if let BaseError::Within(bound) = wanted {
        let room = if T::IS_FLOAT { bound.get() } else { bound.get().floor() + 0.98 * INTEGER_ROUNDING };
        (Fit::new(floats, extent, room, longest, usize::MAX), bound)
    } else {
        let (fit, fitted) = budget::fit(floats, extent, longest, layer_bytes);
        // Nothing was promised, so only a line that overflow sent astray needs patches.
        let rounding = if T::IS_FLOAT { 0.0 } else { INTEGER_ROUNDING };
        let leeway = (2.0 * (fitted + rounding) + 1e-6 * extent.magnitude()).min(f64::MAX);
        (Some(fit), Bound::new(leeway).unwrap_or(Bound::EXACT))
    };
    if let Some(fit) = fit {
        let promise = Promise { fills: readings.fills, ..Promise::within(bound) };
        block.error = write::lines(&fit, bridged, holes, readings.extent, &promise, &mut block.bytes);
    }
    block
}
