//! Floor 6: searches and heuristics. A change here can cost size or time, but never what a stored file decodes to.

pub(crate) mod base;
pub(crate) mod best;
pub(crate) mod check;
mod holes;
pub(crate) mod integers;
pub(crate) mod lattice;
pub(crate) mod layer;
mod outliers;
pub(crate) mod paper;
pub(crate) mod readings;
pub(crate) mod series;
