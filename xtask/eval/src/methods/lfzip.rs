//! LFZip (Chandak et al., 2020): a normalised least-mean-squares filter predicts, and its error is quantized.

use anyhow::Result;
use shrink_residual::stages::{read_bwt, write_bwt};

use super::wire::Header;

/// The original's defaults.
const ORDER: usize = 32;
const LEARNING_RATE: f64 = 0.5;
const REGULARISER: f64 = 1.0;

/// Runs the filter over the decoded values and returns them. `steps_off` takes a row and its prediction.
fn reconstruct(header: &Header, mut steps_off: impl FnMut(usize, f64) -> i64) -> Vec<f64> {
    let (mut weights, mut decoded) = ([0.0; ORDER], Vec::with_capacity(header.rows));
    for row in 0..header.rows {
        let past = decoded.last_chunk::<ORDER>();
        let prediction = past.map_or(decoded.last().copied().unwrap_or(0.0), |past| dot(&weights, past));
        let error = steps_off(row, prediction) as f64 * header.step();
        if let Some(past) = past {
            let gain = LEARNING_RATE * error / (REGULARISER + dot(past, past));
            weights.iter_mut().zip(past).for_each(|(weight, value)| *weight += gain * value);
        }
        decoded.push(prediction + error);
    }
    decoded
}

fn dot(a: &[f64; ORDER], b: &[f64; ORDER]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(super) fn encode(values: &[f64], bound: f64) -> Result<Vec<u8>> {
    let header = Header::new(values, bound)?;
    let (mut out, mut steps) = (header.write(), Vec::with_capacity(values.len()));
    reconstruct(&header, |row, prediction| {
        steps.push(((values[row] - prediction) / header.step()).round() as i64);
        steps[row]
    });
    write_bwt(&steps, &mut out);
    Ok(out)
}

pub(super) fn decode(mut file: &[u8]) -> Result<Vec<f64>> {
    let header = Header::read(&mut file)?;
    let steps = read_bwt(&mut file, header.rows)?;
    Ok(reconstruct(&header, |row, _| steps[row]))
}
