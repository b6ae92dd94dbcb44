//! Making the base of `fast` and `best`.

mod budget;
mod lines;
mod write;

use self::budget::Budget;
use self::lines::Fit;
use super::check::{Accuracy, Promise};
use super::holes;
use super::readings::Readings;
use crate::format1::holes::Holes;
use crate::format2::base::HAS_HOLES;
use crate::model::block::Codec;
use crate::support::buffer::Buffer;
use crate::support::extent::Extent;
use crate::support::number::Number;
use crate::{BaseError, Block};

/// A line may be this much beyond a whole bound, since rounding it to an integer takes that back.
const INTEGER_ROOM: f64 = 0.49;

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
    let mut budget = Budget::new(floats.len(), layer_bytes);
    if least == greatest {
        budget.longest = floats.len();
    }
    let (fit, accuracy) = if let BaseError::Within(bound) = wanted {
        let room = if T::IS_FLOAT { bound.get() } else { bound.get().floor() + INTEGER_ROOM };
        (Fit::within(floats, extent, room, budget.longest), bound.into())
    } else {
        // Nothing was promised, so only an error that overflows needs a patch.
        (Fit::affordable(floats, extent, budget), Accuracy::Absolute(f64::MAX))
    };
    let promise = Promise { accuracy, keeps_signs: false, fills: readings.fills, pinned: None };
    block.error = write::lines(&fit, bridged, holes, readings.extent, &promise, &mut block.bytes);
    block
}
