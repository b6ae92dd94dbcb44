//! The whole path for one series: holes, base and layers.

use std::borrow::Cow;

use crate::block::Codec;
use crate::buffer::Buffer;
use crate::extent::Extent;
use crate::holes::Holes;
use crate::layer::Kept;
use crate::number::Number;
use crate::wire::Cursor;
use crate::{
    BaseError, BitSlice, BitVec, Block, BlockRef, Bound, Encoded, Error, Mode, Options, Result, Sample, Segment, base,
    fill, layer, levels, paper,
};

/// Values to encode.
#[derive(Clone, Copy, Debug)]
pub struct Series<'a, T> {
    values: &'a [T],
    missing: Option<&'a BitSlice>,
    guide: &'a [f64],
}

impl<'a, T: Sample> Series<'a, T> {
    /// A series with no missing rows.
    pub fn new(values: &'a [T]) -> Self {
        Self { values, missing: None, guide: &[] }
    }

    /// Marks the rows whose bit is set as missing. Their values are ignored, and decode as NaN or 0.
    #[must_use]
    pub fn missing(self, missing: &'a BitSlice) -> Self {
        Self { missing: Some(missing), ..self }
    }

    /// Offers an estimate of each row, such as a similar sensor's readings. If [`Encoded::is_guided`] says that it was
    /// used, [`decode_guided`] needs the same bits. A poor guide costs only time, and [`Mode::Paper`] ignores any.
    #[must_use]
    pub fn guide(self, guide: &'a [f64]) -> Self {
        Self { guide, ..self }
    }
}

/// Encodes `series` as a base and one layer for each of `bounds`, which run from coarse to fine.
pub fn encode<T: Sample>(series: Series<'_, T>, bounds: &[Bound], options: &Options) -> Result<Encoded> {
    T::encode(series, bounds, options)
}

/// Fills `out`, which has the series' length and type, with the values at the last of `layers`, or at the base if
/// there are none. Returns the mask of missing rows, if there are any.
pub fn decode<T: Sample>(base: BlockRef, layers: &[BlockRef], out: &mut [T]) -> Result<Option<BitVec>> {
    T::decode(base, layers, &[], out)
}

/// Like [`decode`], for a series that was encoded with this [`Series::guide`].
pub fn decode_guided<T: Sample>(
    base: BlockRef,
    layers: &[BlockRef],
    guide: &[f64],
    out: &mut [T],
) -> Result<Option<BitVec>> {
    T::decode(base, layers, guide, out)
}

/// The lines of the base of a series of `rows` rows. Decoded values are these lines' values rounded to a short decimal,
/// except in the rows that are kept exact.
pub fn segments(base: BlockRef, rows: usize) -> Result<Vec<Segment>> {
    let mut cursor = Cursor::new(base.bytes);
    let codec = Codec::from_id(base.codec)?;
    Holes::read(&mut cursor, rows)?;
    match codec {
        Codec::Empty => Ok(Vec::new()),
        Codec::Paper => paper::segments(&mut cursor, rows),
        _ => base::segments(&mut cursor, rows),
    }
}

pub(crate) fn encode_numbers<T: Number>(series: Series<T>, bounds: &[Bound], options: &Options) -> Result<Encoded> {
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

/// The guide as values of the series' type, outside the holes. Where it is not finite, it stays as it last was.
fn guesses<T: Number>(guide: &[f64], holes: &Holes, rows: usize) -> Result<Buffer<T>> {
    if guide.is_empty() {
        return Ok(Buffer::new(0));
    }
    if guide.len() != rows {
        return Err(Error::InvalidArgument("the guide and the values differ in length"));
    }
    let (mut guesses, mut last) = (Buffer::new(holes.rows_left(rows)), 0.0);
    let mut rest = &mut *guesses;
    for stretch in holes.stretches(rows) {
        let slots;
        (slots, rest) = rest.split_at_mut(stretch.len());
        for (slot, &estimate) in slots.iter_mut().zip(&guide[stretch]) {
            last = if estimate.is_finite() { estimate } else { last };
            *slot = T::nearest(last);
        }
    }
    Ok(guesses)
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

pub(crate) fn decode_numbers<T: Number>(
    base: BlockRef,
    layers: &[BlockRef],
    guide: &[f64],
    out: &mut [T],
) -> Result<Option<BitVec>> {
    let (base_codec, mut cursor, mut written) = (Codec::from_id(base.codec)?, Cursor::new(base.bytes), Vec::new());
    for layer in layers {
        if Codec::from_id(layer.codec)? != Codec::Empty {
            written.push(*layer);
        }
    }
    let holes = Holes::read(&mut cursor, out.len())?;
    let rows_left = holes.rows_left(out.len());
    if base_codec == Codec::Paper {
        paper::decode(&mut cursor, written.last().map(|layer| layer.bytes), out)?;
    } else if !written.is_empty() {
        layer::decode(&written, &guesses(guide, &holes, out.len())?, &mut out[..rows_left])?;
        holes.spread(out);
    } else if base_codec == Codec::Empty {
        out.fill(T::default());
    } else {
        base::decode(&mut cursor, out)?;
    }
    Ok(holes.restore(out))
}
