//! The fields that the baselines' files share.

use anyhow::{Context, Result, ensure};

pub(super) fn put_count(out: &mut Vec<u8>, count: usize) {
    leb128::write::unsigned(out, count as u64).expect("a vector takes every write");
}

pub(super) fn count(file: &mut &[u8]) -> Result<usize> {
    Ok(leb128::read::unsigned(file)?.try_into()?)
}

pub(super) fn array<const N: usize>(file: &mut &[u8]) -> Result<[u8; N]> {
    let (front, rest) = file.split_first_chunk().context("the file ends early")?;
    *file = rest;
    Ok(*front)
}

/// How a lossy file starts.
pub(super) struct Header {
    pub(super) rows: usize,
    /// A few units in the last place under the wanted bound, so that rounding in the decoder cannot cross that.
    pub(super) bound: f64,
}

impl Header {
    pub(super) fn new(values: &[f64], wanted: f64) -> Result<Self> {
        let largest = values.iter().fold(wanted, |largest, value| value.abs().max(largest));
        let bound = wanted - 8.0 * f64::EPSILON * largest;
        ensure!(bound > wanted / 2.0, "the bound is too near the spacing of floats around {largest:e}");
        Ok(Self { rows: values.len(), bound })
    }

    /// The width of a quantizer's cell.
    pub(super) fn step(&self) -> f64 {
        2.0 * self.bound
    }

    pub(super) fn write(&self) -> Vec<u8> {
        let mut out = self.bound.to_le_bytes().to_vec();
        put_count(&mut out, self.rows);
        out
    }

    pub(super) fn read(file: &mut &[u8]) -> Result<Self> {
        Ok(Self { bound: f64::from_le_bytes(array(file)?), rows: count(file)? })
    }
}
