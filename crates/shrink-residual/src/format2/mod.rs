//! Floor 5: the blocks of format 2.

pub(crate) mod paper;
