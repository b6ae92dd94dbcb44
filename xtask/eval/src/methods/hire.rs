//! HIRE (Barbarioli et al., 2023): each level holds the quantized means of what the coarser ones left over.

use anyhow::Result;
use shrink_residual::stages::{read_bwt, write_bwt};

use super::wire::Header;

/// The rows in a window at each level, as in the example in the authors' code.
const WINDOWS: [usize; 4] = [8, 4, 2, 1];

pub(super) fn encode(values: &[f64], bound: f64) -> Result<Vec<u8>> {
    let header = Header::new(values, bound)?;
    let mut out = header.write();
    let mut residuals: Vec<f64> = values.iter().map(|value| value / header.step()).collect();
    for window in WINDOWS {
        let pool = |rows: &mut [f64]| {
            let mean = (rows.iter().sum::<f64>() / rows.len() as f64).round();
            rows.iter_mut().for_each(|residual| *residual -= mean);
            mean as i64
        };
        write_bwt(&residuals.chunks_mut(window).map(pool).collect::<Vec<_>>(), &mut out);
    }
    Ok(out)
}

pub(super) fn decode(mut file: &[u8]) -> Result<Vec<f64>> {
    let header = Header::read(&mut file)?;
    let mut steps = vec![0; header.rows];
    for window in WINDOWS {
        for (rows, mean) in steps.chunks_mut(window).zip(read_bwt(&mut file, header.rows.div_ceil(window))?) {
            rows.iter_mut().for_each(|sum| *sum += mean);
        }
    }
    Ok(steps.into_iter().map(|steps| steps as f64 * header.step()).collect())
}
