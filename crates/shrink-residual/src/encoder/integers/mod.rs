//! The searches that decide how integers are coded: which transforms, predictor, contexts and kind of refinement.
//!
//! Most choices are made from a sample, with estimates of the coded size. Those use only arithmetic that rounds alike
//! everywhere, in a fixed order, so every machine makes the same choices and writes the same bytes.

mod affine;
mod channels;
mod copies;
mod counts;
mod dictionary;
mod direct;
mod fit;
mod guided;
mod judge;
pub(crate) mod period;
mod predictor;
mod refinement;
mod residuals;
mod runs;
mod split;
mod stream;
#[cfg(test)]
mod tests;

pub(crate) use self::dictionary::Dictionary;
pub(crate) use self::guided::write_guided;
pub(crate) use self::predictor::choose_predictor;
pub(crate) use self::refinement::{Places, write_refinement};
use self::stream::Writer;

/// How long the encoder searches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effort {
    /// For side data, which is too small to repay a search.
    Light,
    Full,
}

/// Codes integers exactly, with no base and no layers: for lengths, ids and other side data.
///
/// The bytes do not say how many values there are.
///
/// ```
/// use shrink_residual::{decode_integers, encode_integers};
///
/// let seconds: Vec<i64> = (0..1000).map(|row| 1_700_000_000 + 60 * row).collect();
/// let bytes = encode_integers(&seconds);
/// assert!(bytes.len() < 16);
/// assert_eq!(decode_integers(&bytes, seconds.len())?, seconds);
/// # Ok::<(), shrink_residual::Error>(())
/// ```
pub fn encode_integers(values: &[i64]) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(values, &mut bytes);
    bytes
}

/// Writes an integer stream, which is nothing for no values.
pub(crate) fn write(values: &[i64], out: &mut Vec<u8>) {
    Writer::new(Effort::Full).write(values, out);
}

/// Like [`write()`], for the entries of a dictionary.
pub(crate) fn write_sorted(entries: &[i64], out: &mut Vec<u8>) {
    Writer::new(Effort::Full).write_sorted(entries, out);
}

/// Like [`write()`], with [`Effort::Light`].
pub(crate) fn write_quickly(values: &[i64], out: &mut Vec<u8>) {
    Writer::new(Effort::Light).write(values, out);
}
