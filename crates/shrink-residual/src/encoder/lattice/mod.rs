//! Choosing the lattices that a series' levels decode to.

pub(crate) mod exact;
pub(crate) mod held;
pub(crate) mod lossy;
