//! Floor 1: numbers, bytes, working memory and vectors. Nothing here knows what a block is.

pub(crate) mod buffer;
pub(crate) mod decimal;
pub(crate) mod error;
pub(crate) mod extent;
pub(crate) mod number;
pub(crate) mod reciprocal;
pub(crate) mod sampling;
pub(crate) mod simd;
pub(crate) mod wire;
