//! The readers of the stream tags and the refinement method that only format 1 wrote. They are frozen.

pub(super) mod guessed;
mod residuals;
pub(super) mod streams;
mod tables;
