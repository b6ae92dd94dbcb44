//! Floor 5: the blocks of format 2.

pub(crate) mod base;
pub(crate) mod lattice;
pub(crate) mod layer;
pub(crate) mod limits;
pub(crate) mod paper;
