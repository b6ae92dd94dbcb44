//! Inner stages, for this crate's benchmarks. No part of the interface that is kept working.

use std::ops::Deref;

use crate::Bound;
use crate::extent::Extent;
use crate::lattice::lossy;

/// Chooses a lattice for the finite `values`, which is not empty, and gives their indices on it.
pub fn quantize(values: &[f64], bound: Bound) -> impl Deref<Target = [i64]> + use<> {
    lossy::choose(values, Extent::of(values), &[bound], false).lattices[0].indices(values)
}
