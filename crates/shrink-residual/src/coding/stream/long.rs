//! A long run of values: cut into lanes, predicted in 32 bits, and coded with static tables.

use super::{Reader, tag};
use crate::Result;
use crate::coding::entropy::{Model, Predicted};
use crate::coding::indices::Indices;
use crate::coding::lanes::{Layout, Transposed};
use crate::coding::predict::{self, Predictor};

/// How a long stream's values become residuals.
#[derive(Clone, Copy)]
pub(crate) enum Prediction<'a> {
    Linear(&'a Predictor),
    /// See [`predict::returns`]. For values that span less than 2³⁰.
    Returns,
}

/// The value before each lane's first. `values` is not empty.
pub(crate) fn seeds(values: &[i64], lanes: usize) -> Vec<i64> {
    let steps = values.len().div_ceil(lanes);
    (0..lanes).map(|lane| values[(lane * steps).saturating_sub(1).min(values.len() - 1)]).collect()
}

/// There is a lane for each of the `seeds`.
pub(crate) fn residuals(values: &[i64], prediction: Prediction, seeds: &[i64]) -> Transposed {
    let mut residuals = Transposed::of(values, seeds.len());
    match prediction {
        Prediction::Linear(predictor) => predict::lanes::to_residuals(predictor, seeds, &mut residuals),
        Prediction::Returns => predict::returns::to_residuals(seeds, &mut residuals),
    }
    residuals
}

/// The stream of seeds and the coded residuals must follow.
pub(crate) fn write_header(prediction: Prediction, layout: Layout, out: &mut Vec<u8>) {
    out.push(if matches!(prediction, Prediction::Returns) { tag::RETURNS } else { tag::LONG });
    layout.write(out);
    if let Prediction::Linear(predictor) = prediction {
        predictor.write(out);
    }
}

pub(super) fn read(reader: &mut Reader, has_returns: bool, count: usize) -> Result<Indices> {
    let layout = Layout::read(reader.cursor)?;
    let predictor = if has_returns { None } else { Some(Predictor::read(reader.cursor)?) };
    let seeds = reader.read(layout.lanes)?;
    let mut values = Transposed::new(count, layout.lanes);
    let predicted = predictor.as_ref().map(|predictor| Predicted { predictor, seeds: &seeds });
    Model::read(reader.cursor, 0)?.read_residuals(reader.cursor, None, predicted, &mut values)?;
    if has_returns {
        predict::returns::to_values(&seeds, &mut values);
    }
    Ok(Indices::from_lanes(values, layout))
}
