//! Flat stretches and repeated readings, as lengths and values.

use super::stream::Writer;
use crate::coding::stream::tag;
use crate::support::sampling::windows;
use crate::support::wire::Put;

/// With a longer mean run, runs win.
const CERTAIN_LENGTH: usize = 50;
/// With a longer one, they are worth a try.
const POSSIBLE_LENGTH: usize = 7;

/// Whether coding runs would be smaller.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Promise {
    None,
    Possible,
    Certain,
}

/// Contexts deal well with short runs of any length. Long runs, and runs of one length, are better counted.
pub(super) fn promise(values: &[i64]) -> Promise {
    let mut rows = 0;
    let mut runs = 0;
    // The runs of more than one row that are as long as the run before.
    let mut alike = 0;
    for window in windows(0..values.len(), 24, 128) {
        rows += window.len();
        // A bit for each row that ends a run.
        let ends = values[window.clone()]
            .windows(2)
            .rev()
            .fold(1u128, |ends, pair| ends << 1 | u128::from(pair[0] != pair[1]));
        runs += ends.count_ones() as usize;
        // Most series have too few repeats for alike runs to matter, and counting them is the slow part.
        if 4 * ends.count_ones() as usize > 3 * window.len() {
            continue;
        }
        let mut rest = ends;
        let mut last_length = 0;
        while rest != 0 {
            let length = rest.trailing_zeros() + 1;
            alike += usize::from((length > 1) & (length == last_length));
            last_length = length;
            rest = rest.unbounded_shr(length);
        }
    }
    if CERTAIN_LENGTH * runs < rows {
        Promise::Certain
    } else if POSSIBLE_LENGTH * runs < rows || 3 * alike > runs {
        Promise::Possible
    } else {
        Promise::None
    }
}

pub(super) fn write(writer: Writer, values: &[i64], out: &mut Vec<u8>) {
    let (lengths, levels): (Vec<_>, Vec<_>) = values.chunk_by(i64::eq).map(|run| (run.len() as i64, run[0])).unzip();
    out.push(tag::RUNS);
    out.put_count(lengths.len());
    // The last run takes the rest, so that a cut one does not spoil equal lengths.
    writer.write(&lengths[..lengths.len() - 1], out);
    writer.write(&levels, out);
}
