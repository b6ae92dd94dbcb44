//! Inner stages, for the benchmarks and the evaluation. No part of the interface that is kept working.

use std::ops::Deref;

use crate::encoder::lattice;
use crate::encoder::paper::{layer, runs};
use crate::format1::paper::runs::Run;
use crate::format2::paper::CODING;
use crate::support::wire::Cursor;
use crate::{Block, Bound, Result};

/// Chooses a lattice for the finite `values`, which is not empty, and gives their indices on it.
pub fn quantize(values: &[f64], bound: Bound) -> impl Deref<Target = [i64]> + use<> {
    lattice::for_benchmark(values, bound).indices(values)
}

/// Paper mode's layer for the finite `values`, given the base's `predictions` of them.
pub fn paper_layer(values: &[f64], predictions: &[f64], bound: Bound) -> Block {
    layer::encode(values, predictions, bound)
}

/// Appends `symbols` to `out`, through paper mode's Burrows–Wheeler transform and range coder.
pub fn write_bwt(symbols: &[i64], out: &mut Vec<u8>) {
    runs::write(symbols, out);
}

/// Takes `count` symbols that [`write_bwt`] wrote off the front of `bytes`.
pub fn read_bwt(bytes: &mut &[u8], count: usize) -> Result<Vec<i64>> {
    let mut cursor = Cursor::new(bytes);
    let mut symbols = vec![0; count];
    Run::take(&mut cursor, count, &CODING)?.update(&mut symbols, <[i64]>::copy_from_slice)?;
    *bytes = cursor.rest();
    Ok(symbols)
}
