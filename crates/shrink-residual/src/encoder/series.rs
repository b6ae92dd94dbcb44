//! The whole path for one series: holes, layers and base.
//!
//! The layers come first, because the base takes a share of their size. They are not predicted from it.

use std::borrow::Cow;

use super::check::Trend;
use super::lattice::LEAST_OUTLIER_GAP;
use super::readings::Readings;
use super::{base, holes, layer, paper};
use crate::format1::holes::{Holes, guesses};
use crate::support::extent::Extent;
use crate::support::number::Number;
use crate::{BaseError, Block, Bound, Encoded, Error, Mode, Options, Result, Series};

pub(crate) fn encode<T: Number>(series: Series<T>, bounds: &[Bound], options: &Options) -> Result<Encoded> {
    check_arguments(&series, bounds, options)?;
    let rows = series.values.len();
    // Under a pointwise bound, a value far from the others is to be expected.
    let finest = if options.pointwise { f64::INFINITY } else { bounds.last().map_or(0.0, |finest| finest.get()) };
    let (holes, values, extent) = holes::take_out(&series, LEAST_OUTLIER_GAP * finest);
    let guesses = guesses::<T>(series.guide, &holes, rows)?;
    if values.is_empty() {
        let layers = vec![Block::unchanged(0.0); bounds.len()];
        return Ok(Encoded { base: base::without_lines(&holes, rows, 0.0), layers, is_guided: false });
    }
    let is_bridged = !holes.is_empty() && options.base != BaseError::Skip;
    let bridged = if is_bridged { holes::bridge(&holes, series.values).into() } else { Cow::Borrowed(series.values) };
    if options.mode == Mode::Paper && options.base != BaseError::Skip {
        let (mut base, layers) = paper::encode(&bridged, bounds, options)?;
        let mut bytes = Vec::new();
        holes::write(&holes, rows, &mut bytes);
        base.bytes.splice(..0, bytes);
        return Ok(Encoded { base, layers, is_guided: false });
    }

    let fills: Vec<_> = series.fills.iter().filter(|&&fill| extent.contains(fill)).map(|fill| fill.widen()).collect();
    let extent = Extent { least: extent.least.widen(), greatest: extent.greatest.widen(), is_finite: true };
    let readings = Readings { values: &widened(&values), extent, guesses: &widened(&guesses), fills: &fills };
    let bridged = if is_bridged { widened(&bridged) } else { Cow::Borrowed(readings.values) };
    encode_readings(readings, &bridged, &holes, rows, bounds, options)
}

fn widened<T: Number>(values: &[T]) -> Cow<'_, [T::Wide]> {
    if size_of::<T>() == size_of::<T::Wide>() {
        Cow::Borrowed(bytemuck::cast_slice(values))
    } else {
        values.iter().map(|value| value.widen()).collect()
    }
}

/// For `fast` and `best`. If the base is to have lines, `bridged` has all the `rows`.
fn encode_readings<T: Number>(
    readings: Readings<T>,
    bridged: &[T],
    holes: &Holes,
    rows: usize,
    bounds: &[Bound],
    options: &Options,
) -> Result<Encoded> {
    let mut layers = layer::encode(readings, bounds, options)?;
    let base = match options.base {
        BaseError::Skip => base::without_lines(holes, rows, f64::INFINITY),
        wanted => base::encode(readings, bridged, holes, wanted, layer::total_bytes(&layers)),
    };
    if options.mode == Mode::Best {
        layer::recode(&mut layers, readings)?;
    }
    Ok(Encoded { base, is_guided: layer::is_guided(&layers), layers })
}

fn check_arguments<T>(series: &Series<T>, bounds: &[Bound], options: &Options) -> Result<()> {
    let fault = if !bounds.is_sorted_by(|coarse, fine| coarse > fine) {
        "bounds must run from coarse to fine"
    } else if series.missing.is_some_and(|missing| missing.len() != series.values.len()) {
        "the mask of missing rows and the values differ in length"
    } else if options.pointwise && options.mode == Mode::Paper {
        "paper mode has no pointwise bounds"
    } else if options.pointwise && options.stable {
        "pointwise bounds cannot keep values stable"
    } else {
        return Ok(());
    };
    Err(Error::InvalidArgument(fault))
}

pub(crate) fn is_monotone<T: Number>(series: &Series<'_, T>) -> bool {
    let (_, readings, _) = holes::take_out(series, f64::INFINITY);
    Trend::of(&readings).is_monotone()
}
