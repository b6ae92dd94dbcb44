//! Values with a common factor, and values with a steady step, such as timestamps and counters.

use super::stream::Writer;
use crate::coding::stream::tag;
use crate::support::buffer::Buffer;
use crate::support::extent::Extent;
use crate::support::number::common_step;
use crate::support::sampling::windows;
use crate::support::wire::Put;

/// Returns false, and writes nothing, if the values' distances have no common factor.
pub(super) fn write_scaled(writer: Writer, values: &[i64], extent: Extent<i64>, out: &mut Vec<u8>) -> bool {
    let factor = common_step(values.iter().copied(), extent.least);
    if factor > 1 {
        out.push(tag::SCALED);
        out.put_signed(extent.least);
        out.put_unsigned(factor);
        let multiples = values.iter().map(|value| (value.abs_diff(extent.least) / factor) as i64);
        writer.write(&Buffer::filled_from(multiples), out);
    }
    factor > 1
}

/// Whether nine steps in ten repeat the one before and are not zero.
pub(super) fn is_steady(values: &[i64]) -> bool {
    let triples = windows(0..values.len(), 32, 10).flat_map(|rows| values[rows].windows(3));
    let is_steady =
        |three: &&[i64]| (three[0] != three[1]) & (three[1].wrapping_sub(three[0]) == three[2].wrapping_sub(three[1]));
    10 * triples.clone().filter(is_steady).count() >= 9 * triples.count().max(1)
}

pub(super) fn write_differences(writer: Writer, values: &[i64], out: &mut Vec<u8>) {
    out.push(tag::DIFFERENCES);
    out.put_signed(values[0]);
    writer.write(&Buffer::filled_from(values.windows(2).map(|pair| pair[1].wrapping_sub(pair[0]))), out);
}
