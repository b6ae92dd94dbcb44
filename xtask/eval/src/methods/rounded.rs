//! Rounding to multiples of twice the bound, then a lossless coder of integers.

use anyhow::Result;
use shrink_residual::stages::{read_bwt, write_bwt};

use super::wire::Header;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum IntegerCoder {
    Pco,
    Bwt,
}

pub(super) fn encode(values: &[f64], bound: f64, coder: IntegerCoder) -> Result<Vec<u8>> {
    let header = Header::new(values, bound)?;
    let steps: Vec<i64> = values.iter().map(|value| nearest(value / header.step())).collect();
    let mut out = header.write();
    match coder {
        IntegerCoder::Pco => out.extend(pco::standalone::simple_compress(&steps, &pco::ChunkConfig::default())?),
        IntegerCoder::Bwt => write_bwt(&steps, &mut out),
    }
    Ok(out)
}

/// `round` is a library call on plain x86-64, which would hold back a coder as quick as pco.
fn nearest(value: f64) -> i64 {
    (value + 0.5_f64.copysign(value)) as i64
}

pub(super) fn decode(mut file: &[u8], coder: IntegerCoder) -> Result<Vec<f64>> {
    let header = Header::read(&mut file)?;
    let steps: Vec<i64> = match coder {
        IntegerCoder::Pco => pco::standalone::simple_decompress(file)?,
        IntegerCoder::Bwt => read_bwt(&mut file, header.rows)?,
    };
    Ok(steps.into_iter().map(|steps| steps as f64 * header.step()).collect())
}
