//! Floor 8: the public functions.

use crate::encoder::series;
use crate::{BitVec, BlockRef, Bound, Encoded, Options, Result, Segment, SegmentAccuracy, Series, dispatch};

/// A type of value that can be encoded: `f64`, `f32`, or an integer of 8 to 64 bits.
pub trait Sample: Copy + Default + PartialOrd + std::fmt::Debug + Send + Sync + 'static + sealed::Entry {}

pub(crate) mod sealed {
    use super::{BitVec, BlockRef, Bound, Encoded, Options, Result, Series};

    /// One entry point for each type, so that the codec is compiled here and not again in every user's crate.
    pub trait Entry: Sized {
        fn encode(series: Series<'_, Self>, bounds: &[Bound], options: &Options) -> Result<Encoded>;
        fn decode(base: BlockRef, layers: &[BlockRef], guide: &[f64], out: &mut [Self]) -> Result<Option<BitVec>>;
        fn is_monotone(series: Series<'_, Self>) -> bool;
    }
}

macro_rules! sample {
    ($($type:ty),*) => {$(
        impl Sample for $type {}

        impl sealed::Entry for $type {
            fn encode(series: Series<'_, Self>, bounds: &[Bound], options: &Options) -> Result<Encoded> {
                series::encode(series, bounds, options)
            }

            fn decode(base: BlockRef, layers: &[BlockRef], guide: &[f64], out: &mut [Self])
            -> Result<Option<BitVec>> {
                dispatch::decode(base, layers, guide, out)
            }

            fn is_monotone(series: Series<'_, Self>) -> bool {
                series::is_monotone(&series)
            }
        }
    )*};
}

sample!(f64, f32, i8, i16, i32, i64, u8, u16, u32, u64);

/// Whether the readings of `series` never fall, or never rise. [`encode`] keeps that order, if it is given the series in
/// one piece. Missing rows, fill values, NaN and infinities are no readings.
pub fn is_monotone<T: Sample>(series: Series<'_, T>) -> bool {
    T::is_monotone(series)
}

/// Encodes `series` as a base and one layer for each of `bounds`, which run from coarse to fine.
///
/// Outside [`Mode::Paper`](crate::Mode::Paper), every layer keeps zeros, signs, the range, a rising or falling order and
/// the decimal places. With one bound, encoding the decoded values again leaves them as they are.
///
/// ```
/// use shrink_residual::{Bound, Options, Series, decode, encode};
///
/// let rain: Vec<f64> = (0..1000).map(|row| f64::from((row % 50 - 30).max(0) * 7) / 100.0).collect();
/// let encoded = encode(Series::new(&rain), &[Bound::new(0.1)?], &Options::default())?;
/// let mut decoded = vec![0.0; rain.len()];
/// decode(encoded.base.view(), &[encoded.layers[0].view()], &mut decoded)?;
/// assert_eq!(decoded[..31], [0.0; 31]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// [`Error::InvalidArgument`](crate::Error::InvalidArgument) if the bounds are out of order, the mask or the guide has
/// another length than the values, or the options do not go together.
pub fn encode<T: Sample>(series: Series<'_, T>, bounds: &[Bound], options: &Options) -> Result<Encoded> {
    T::encode(series, bounds, options)
}

/// Fills `out`, which has the series' length and type, with the values at the last of `layers`, or at the base if
/// there are none. Returns the mask of missing rows, if there are any.
///
/// # Errors
///
/// [`Error::Damaged`](crate::Error::Damaged) for bytes that no encoder writes,
/// [`Error::UnknownCodec`](crate::Error::UnknownCodec) for a block of a later release, and
/// [`Error::InvalidArgument`](crate::Error::InvalidArgument) if the series needs [its guide](decode_guided).
pub fn decode<T: Sample>(base: BlockRef, layers: &[BlockRef], out: &mut [T]) -> Result<Option<BitVec>> {
    T::decode(base, layers, &[], out)
}

/// Like [`decode`], for a series that was encoded with this [`Series::guide`].
///
/// # Errors
///
/// Those of [`decode`], and [`Error::InvalidArgument`](crate::Error::InvalidArgument) for a guide of another length.
pub fn decode_guided<T: Sample>(
    base: BlockRef,
    layers: &[BlockRef],
    guide: &[f64],
    out: &mut [T],
) -> Result<Option<BitVec>> {
    T::decode(base, layers, guide, out)
}

/// The lines of the base of a series of `rows` rows. Decoded values are these lines' values rounded to a short decimal,
/// except in the rows that are kept exact, and
/// where a line leaves the range of the values.
///
/// # Errors
///
/// [`Error::Damaged`](crate::Error::Damaged) or [`Error::UnknownCodec`](crate::Error::UnknownCodec), as for [`decode`].
pub fn segments(base: BlockRef, rows: usize) -> Result<Vec<Segment>> {
    dispatch::segments(base, rows)
}

/// The error and the mean residual of each of the base's [`segments`]. There are none for a base of format 1 or of
/// [`Mode::Paper`](crate::Mode::Paper).
///
/// # Errors
///
/// [`Error::Damaged`](crate::Error::Damaged) or [`Error::UnknownCodec`](crate::Error::UnknownCodec), as for [`decode`].
pub fn base_accuracy(base: BlockRef, rows: usize) -> Result<Vec<SegmentAccuracy>> {
    dispatch::base_accuracy(base, rows)
}
