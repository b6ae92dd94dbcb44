//! Rounding to multiples of twice the bound, then paper mode's BWT coder.

use anyhow::Result;
use shrink_residual::stages::{read_bwt, write_bwt};

use super::wire::Header;

pub(super) fn encode(values: &[f64], bound: f64) -> Result<Vec<u8>> {
    let header = Header::new(values, bound)?;
    let steps: Vec<i64> = values.iter().map(|value| (value / header.step()).round() as i64).collect();
    let mut out = header.write();
    write_bwt(&steps, &mut out);
    Ok(out)
}

pub(super) fn decode(mut file: &[u8]) -> Result<Vec<f64>> {
    let header = Header::read(&mut file)?;
    Ok(read_bwt(&mut file, header.rows)?.into_iter().map(|steps| steps as f64 * header.step()).collect())
}
