//! The whole path for one series: holes, base and layers.

use crate::block::Codec;
use crate::holes::Holes;
use crate::number::Number;
use crate::wire::Cursor;
use crate::{BitSlice, BitVec, Block, BlockRef, Bound, Encoded, Error, Options, Result, Sample, Segment, patches};

/// Values to encode.
#[derive(Clone, Copy, Debug)]
pub struct Series<'a, T> {
    values: &'a [T],
    missing: Option<&'a BitSlice>,
    references: &'a [&'a [f64]],
}

impl<'a, T: Sample> Series<'a, T> {
    /// A series with no missing rows and no references.
    pub fn new(values: &'a [T]) -> Self {
        Self { values, missing: None, references: &[] }
    }

    /// Marks the rows whose bit is set as missing. Their values are ignored, and decode as NaN or 0.
    #[must_use]
    pub fn missing(self, missing: &'a BitSlice) -> Self {
        Self { missing: Some(missing), ..self }
    }

    /// Offers other series of the same length to predict this one from. If [`Encoded::uses_references`] says that
    /// they were used, [`decode`] needs the very same numbers.
    #[must_use]
    pub fn references(self, references: &'a [&'a [f64]]) -> Self {
        Self { references, ..self }
    }
}

/// Encodes `series` as a base and one layer for each of `bounds`, which run from coarse to fine.
pub fn encode<T: Sample>(series: Series<'_, T>, bounds: &[Bound], options: &Options) -> Result<Encoded> {
    T::encode(series, bounds, options)
}

/// Fills `out`, which has the series' length and type, with the values at the last of `layers`, or at the base if
/// there are none. Returns the mask of missing rows, if there are any.
pub fn decode<T: Sample>(
    base: BlockRef,
    layers: &[BlockRef],
    references: &[&[f64]],
    out: &mut [T],
) -> Result<Option<BitVec>> {
    T::decode(base, layers, references, out)
}

/// The lines of the base of a series of `rows` rows.
pub fn segments(base: BlockRef, rows: usize) -> Result<Vec<Segment>> {
    Holes::read(&mut Cursor::new(base.bytes), rows)?;
    Ok(Vec::new())
}

pub(crate) fn encode_numbers<T: Number>(series: Series<T>, bounds: &[Bound], _: &Options) -> Result<Encoded> {
    if !bounds.is_sorted_by(|coarse, fine| coarse > fine) {
        return Err(Error::InvalidArgument("bounds must run from coarse to fine"));
    }
    let holes = Holes::find(series.values, series.missing, |value| value.to_f64().is_finite());
    let values = holes.squeeze(series.values);
    let mut bytes = Vec::new();
    holes.write(&mut bytes, series.values.len());
    let error = values.iter().map(|value| value.distance(T::default())).fold(0.0, f64::max);
    let mut exact = Vec::new();
    patches::write(&values, &vec![T::default(); values.len()], Bound::EXACT, &mut exact);
    let mut layers = vec![Block::new(Codec::Fast, exact, 0.0)];
    layers.resize(bounds.len(), Block::unchanged(0.0));
    Ok(Encoded { base: Block::new(Codec::Empty, bytes, error), layers, uses_references: false })
}

pub(crate) fn decode_numbers<T: Number>(
    base: BlockRef,
    layers: &[BlockRef],
    _: &[&[f64]],
    out: &mut [T],
) -> Result<Option<BitVec>> {
    Codec::from_id(base.codec)?;
    let holes = Holes::read(&mut Cursor::new(base.bytes), out.len())?;
    out.fill(T::default());
    if let Some(layer) = layers.first() {
        Codec::from_id(layer.codec)?;
        let rows = holes.rows_left(out.len());
        patches::apply(&mut Cursor::new(layer.bytes), &mut out[..rows])?;
        holes.spread(out);
    }
    Ok(holes.restore(out))
}
