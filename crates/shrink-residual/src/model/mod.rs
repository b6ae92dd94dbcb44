//! Floor 2: what blocks are made of. The arithmetic of a lattice decides what stored indices decode to.

pub(crate) mod block;
pub(crate) mod lattice;
pub(crate) mod limits;
pub(crate) mod options;
pub(crate) mod series;
