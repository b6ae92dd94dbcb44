//! Values coded as they are, by a predictor that has been chosen: as a short stream or a long one, and in how many lanes.

use super::predictor::Plan;
use super::stream::Writer;
use super::{Effort, residuals};
use crate::coding::lanes::Layout;
use crate::coding::stream::long::{self, Prediction};
use crate::coding::stream::{short, tag, wide};
use crate::support::extent::Extent;
use crate::support::wire::Put;

/// Up to here, tables and lanes cost more bytes than their speed is worth.
pub(super) const MOST_SHORT: usize = 2048;
const MOST_SHORT_SIDE_DATA: usize = 512;
/// A lane costs about four bytes, and 32 are nearly three times as fast as 8. So lanes may take about a hundredth.
const LEAST_BYTES_PER_LANE: f32 = 400.0;

/// The most lanes that a stream of this size can afford, if each lane costs `warm_up_bits` more than usual.
pub(super) fn lanes_for(expected_bits: f32, warm_up_bits: f32) -> usize {
    let least_bits_per_lane = 8.0 * LEAST_BYTES_PER_LANE + 100.0 * warm_up_bits;
    [32, 16].into_iter().find(|&lanes| expected_bits >= lanes as f32 * least_bits_per_lane).unwrap_or(8)
}

pub(super) fn write(writer: Writer, values: &[i64], extent: Extent<i64>, plan: &Plan, out: &mut Vec<u8>) {
    if values.len() <= if writer.effort == Effort::Full { MOST_SHORT } else { MOST_SHORT_SIDE_DATA } {
        return short::write(values, &plan.predictor, out);
    }
    let is_wide = extent.span() >> 32 != 0;
    if is_wide {
        out.push(tag::WIDE);
        out.put_signed(values[0]);
    }
    let has_returns = plan.has_returns && extent.span() >> 30 == 0;
    let prediction = if has_returns { Prediction::Returns } else { Prediction::Linear(&plan.predictor) };
    let seeds = long::seeds(values, lanes_for(plan.bits * values.len() as f32, plan.warm_up_bits));
    long::write_header(prediction, Layout::new(seeds.len(), extent), out);
    writer.light().write(&seeds, out);
    residuals::write(&long::residuals(values, prediction, &seeds), None, out);
    if is_wide {
        writer.write(&wide::carries(values[0], values), out);
    }
}
