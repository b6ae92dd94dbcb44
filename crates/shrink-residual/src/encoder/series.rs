//! The whole path for one series: holes, base and layers.

use std::borrow::Cow;

use super::layer::{self, Kept};
use super::{fill, levels};
use crate::encoder::paper;
use crate::format1::holes::{Holes, guesses};
use crate::support::extent::Extent;
use crate::support::number::Number;
use crate::{BaseError, BitSlice, Block, Bound, Encoded, Error, Mode, Options, Result, Series};

pub(crate) fn encode<T: Number>(series: Series<T>, bounds: &[Bound], options: &Options) -> Result<Encoded> {
    if !bounds.is_sorted_by(|coarse, fine| coarse > fine) {
        return Err(Error::InvalidArgument("bounds must run from coarse to fine"));
    }
    if series.missing.is_some_and(|missing| missing.len() != series.values.len()) {
        return Err(Error::InvalidArgument("the mask of missing rows and the values differ in length"));
    }
    let (holes, values, extent) = find_holes(&series, bounds.last().map_or(0.0, |finest| 8.0 * finest.get()));
    let guesses = guesses(series.guide, &holes, series.values.len())?;
    let mut bytes = Vec::new();
    holes.write(&mut bytes, series.values.len());
    let (mut base, layers) = if values.is_empty() {
        (Block::unchanged(0.0), vec![Block::unchanged(0.0); bounds.len()])
    } else {
        let bridged = if holes.is_empty() { Cow::Borrowed(series.values) } else { holes.bridge(series.values).into() };
        if options.mode == Mode::Paper && options.base != BaseError::Skip {
            paper::encode(&bridged, bounds, options)?
        } else {
            levels::encode(Kept { values: &values, extent, guesses: &guesses }, &bridged, bounds, options)?
        }
    };
    base.bytes.splice(..0, bytes);
    Ok(Encoded { base, is_guided: layers.iter().any(layer::is_guided), layers })
}

/// The holes, the values outside them, and the extent of those.
fn find_holes<'a, T: Number>(series: &Series<'a, T>, least_gap: f64) -> (Holes, Cow<'a, [T]>, Extent<T>) {
    let Series { values, missing, .. } = *series;
    let (mut holes, mut kept, mut extent) = (Holes::default(), Cow::Borrowed(values), Extent::of(values));
    if !extent.is_finite || missing.is_some_and(BitSlice::any) {
        holes = Holes::find(values, missing, |value| value.to_f64().is_finite());
        kept = holes.squeeze(values).into();
        extent = Extent::of(&kept);
    }
    // Loggers use a few fill values at most.
    for _ in 0..3 {
        let Some(ordinary) = fill::ordinary_extent(&kept, extent, least_gap) else { break };
        holes = Holes::find(values, missing, |value| (ordinary.least..=ordinary.greatest).contains(&value));
        (kept, extent) = (holes.squeeze(values).into(), ordinary);
    }
    (holes, kept, extent)
}
