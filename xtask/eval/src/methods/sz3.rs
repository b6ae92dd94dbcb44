//! SZ3 at its default settings, with an absolute bound.

use anyhow::Result;
use sz3::{DimensionedData, ErrorBound};

pub(super) fn encode(values: &[f64], bound: f64) -> Result<Vec<u8>> {
    Ok(sz3::compress(&DimensionedData::build(&values).remainder_dim()?, ErrorBound::Absolute(bound))?)
}

pub(super) fn decode(file: &[u8]) -> Result<Vec<f64>> {
    Ok(sz3::decompress(file)?.1.into_data())
}
