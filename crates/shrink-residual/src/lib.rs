//! The SHRINK number codec: one run of values to a base and one layer per error bound, and back.
//!
//! [`encode`] turns a [`Series`] into [`Block`]s, and [`decode`] reads the base and as many layers as the caller
//! wants. A block knows neither its length in rows nor its type, and has no checksum: that is a container's work, and
//! `shrink-format` is one. Damaged blocks never cause a panic, but they may decode to other values.
//!
//! ```
//! use shrink_residual::{Bound, Options, Series, decode, encode};
//!
//! let values: Vec<f64> = (0..10_000).map(|row| (f64::from(row) / 200.0).sin()).collect();
//! let encoded = encode(Series::new(&values), &[Bound::new(0.01)?, Bound::EXACT], &Options::default())?;
//! let (base, layers) = (encoded.base.view(), [encoded.layers[0].view(), encoded.layers[1].view()]);
//!
//! let mut decoded = vec![0.0; values.len()];
//! decode(base, &layers[..1], &mut decoded)?;
//! assert!(values.iter().zip(&decoded).all(|(a, b)| (a - b).abs() <= 0.01));
//! decode(base, &layers, &mut decoded)?;
//! assert_eq!(decoded, values);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod api;
mod coding;
mod dispatch;
mod encoder;
mod format1;
mod format2;
mod model;
#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod stages;
mod support;
#[cfg(test)]
mod tests;

pub use api::{Sample, base_accuracy, decode, decode_guided, encode, is_monotone, segments};
pub use bitvec::{slice::BitSlice, vec::BitVec};
pub use coding::stream::decode_integers;
pub use encoder::integers::encode_integers;
pub use model::block::{Block, BlockRef, Encoded, SegmentAccuracy, layers_needed};
pub use model::options::{BaseError, Mode, Options};
pub use model::series::Series;
pub use shrink_core::{Bound, InvalidBound, Segment};
pub use support::error::{Error, Result};
