//! Answers about the original values, from as little of the file as will do.

pub(crate) mod crossings;
pub(crate) mod estimate;
pub(crate) mod grouping;
pub(crate) mod stats;
pub(crate) mod tally;
