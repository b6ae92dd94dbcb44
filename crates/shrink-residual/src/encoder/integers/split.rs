//! Low bits that are noise, stored raw under a stream of the high bits.

use super::predictor::Plan;
use super::stream::Writer;
use crate::coding::entropy::bits::BitWriter;
use crate::coding::stream::tag;
use crate::support::buffer::Buffer;
use crate::support::extent::Extent;
use crate::support::number::bit_length;
use crate::support::sampling::neighbours;
use crate::support::wire::Put;

/// Residuals of more bits than this often overflow a lane.
const MOST_LANE_BITS: f32 = 26.0;
/// What the high bits keep of a typical residual.
const MODELLED_BITS: u32 = 12;

/// [`write_packed`] takes at least this many bytes, and at most nine more.
pub(super) fn least_packed_length(count: usize, extent: Extent<i64>) -> usize {
    (count * bit_length(extent.span()) as usize).div_ceil(8) + 4
}

/// Stores all bits raw, which limits what any stream can cost.
pub(super) fn write_packed(values: &[i64], extent: Extent<i64>, out: &mut Vec<u8>) {
    write_low_bits(values, extent.least, bit_length(extent.span()), out);
    out.push(tag::ZEROS);
}

/// Returns false, and writes nothing, unless the residuals are too wide for lanes.
pub(super) fn write_noisy(writer: Writer, values: &[i64], extent: Extent<i64>, plan: &Plan, out: &mut Vec<u8>) -> bool {
    if plan.bits < MOST_LANE_BITS {
        return false;
    }
    let mut lengths: Vec<u32> = neighbours(values, 256).map(|(a, b)| bit_length(a.abs_diff(b))).collect();
    lengths.sort_unstable();
    let shift = lengths[lengths.len() / 32].min(plan.bits as u32).saturating_sub(MODELLED_BITS);
    if shift > 0 {
        write_low_bits(values, extent.least, shift, out);
        let high_bits = values.iter().map(|value| (value.abs_diff(extent.least) >> shift) as i64);
        writer.write(&Buffer::filled_from(high_bits), out);
    }
    shift > 0
}

fn write_low_bits(values: &[i64], least: i64, shift: u32, out: &mut Vec<u8>) {
    let mut room = BitWriter::room(values.len() * shift as usize);
    let mut bits = BitWriter::new(&mut room);
    values.iter().for_each(|value| bits.put(value.abs_diff(least), shift));
    out.extend([tag::SPLIT, shift as u8]);
    out.put_signed(least);
    out.extend_from_slice(bits.finish());
}
