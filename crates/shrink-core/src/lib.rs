//! A small base of line segments that follows a series within a bound.

mod bound;
mod segment;

pub use bound::{Bound, InvalidBound};
pub use segment::Segment;
