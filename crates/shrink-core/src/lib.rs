//! A small base of line segments that follows a series within a threshold.
//!
//! These are Algorithms 2 to 5 of the SHRINK paper (arXiv:2410.06713). [`extract_cones`] cuts a series into
//! [`Cone`]s, each an [`Origin`] and the [`Span`] of slopes that keep its rows within an adaptive [`Threshold`].
//! [`merge_cones`] joins those that can share a line into [`SubBase`]s. [`Base::build`] does both, and
//! [`grow_cone`] is the inner loop, for callers that choose their own origins.
//!
//! ```
//! use shrink_core::{Base, Bound};
//!
//! let values: Vec<f64> = (0..10_000).map(|row| (f64::from(row) / 200.0).sin()).collect();
//! let segments = Base::build(&values, Bound::new(0.1)?, 1.0).segments();
//! assert!(segments.len() < 100);
//! for segment in segments {
//!     for (offset, value) in values[segment.rows.clone()].iter().enumerate() {
//!         assert!((segment.value_after(offset as f64) - value).abs() <= 1.95 * 0.1);
//!     }
//! }
//! # Ok::<(), shrink_core::InvalidBound>(())
//! ```

mod base;
mod bound;
mod cone;
mod segment;
mod slope;
mod threshold;

pub use base::{Base, SubBase, merge_cones};
pub use bound::{Bound, InvalidBound};
pub use cone::{Cone, Span, extract_cones, grow_cone};
pub use segment::Segment;
pub use slope::Slope;
pub use threshold::{Origin, Threshold};
