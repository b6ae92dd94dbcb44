//! Low bits that are noise, stored raw under a stream of the high bits.

use super::{CONSTANT, Reader, SPLIT, Writer};
use crate::Result;
use crate::coding::entropy::bits::{BitReader, BitWriter};
use crate::coding::predict::search::Plan;
use crate::support::buffer::Buffer;
use crate::support::extent::Extent;
use crate::support::number::bit_length;
use crate::support::sampling::neighbours;
use crate::support::wire::Put;

/// What the high bits keep of a typical residual.
const MODELLED_BITS: u32 = 12;

/// No stream is longer than this, because all of its bits can be stored raw.
pub(super) fn packed_length(count: usize, extent: Extent<i64>) -> usize {
    (count * bit_length(extent.span()) as usize).div_ceil(8) + 24
}

pub(super) fn write_packed(values: &[i64], extent: Extent<i64>, out: &mut Vec<u8>) {
    write_low_bits(values, extent.least, bit_length(extent.span()), out);
    out.extend([CONSTANT, 0]);
}

/// Returns false, and writes nothing, unless the residuals are too wide for lanes.
pub(super) fn write_noisy(writer: Writer, values: &[i64], extent: Extent<i64>, plan: &Plan, out: &mut Vec<u8>) -> bool {
    if plan.bits < 26.0 {
        return false;
    }
    let mut lengths: Vec<u32> = neighbours(values, 256).map(|(a, b)| bit_length(a.abs_diff(b))).collect();
    lengths.sort_unstable();
    let shift = lengths[lengths.len() / 32].min(plan.bits as u32).saturating_sub(MODELLED_BITS);
    if shift > 0 {
        write_low_bits(values, extent.least, shift, out);
        writer.write(
            &Buffer::filled_from(values.iter().map(|value| (value.abs_diff(extent.least) >> shift) as i64)),
            out,
        );
    }
    shift > 0
}

fn write_low_bits(values: &[i64], least: i64, shift: u32, out: &mut Vec<u8>) {
    let mut room = BitWriter::room(values.len() * shift as usize);
    let mut bits = BitWriter::new(&mut room);
    values.iter().for_each(|value| bits.put(value.abs_diff(least), shift));
    out.extend([SPLIT, shift as u8]);
    out.put_signed(least);
    out.extend_from_slice(bits.finish());
}

pub(super) fn read(reader: &mut Reader, out: &mut [i64]) -> Result<()> {
    let (shift, least) = (reader.cursor.count(64)?, reader.cursor.signed()?);
    let mut bits = BitReader::new(reader.cursor.take((out.len() * shift).div_ceil(8))?);
    reader.read_into(out)?;
    for value in out {
        *value = (value.unbounded_shl(shift as u32) | bits.take(shift as u32) as i64).wrapping_add(least);
    }
    Ok(())
}
