//! Floor 4: the blocks of format 1. Their readers are frozen, since files in archives depend on every bit.

pub(crate) mod base;
pub(crate) mod holes;
pub(crate) mod lattice;
pub(crate) mod layer;
pub(crate) mod paper;
pub(crate) mod patches;
pub(crate) mod shifts;
