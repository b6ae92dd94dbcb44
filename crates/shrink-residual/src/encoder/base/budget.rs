//! How many lines a base can afford, as a share of the layers' size.

const SHARE: f64 = 0.015;
/// About what a line takes, with its error and its mean. One of the longest length is cheaper, as that is no news.
const LINE_BITS: f64 = 34.0;
const LONGEST_LINE_BITS: f64 = 18.0;
/// Lines are cut at this length, which puts the mean of 5,000 rows within a few percent of the range.
const LONGEST_ROWS: usize = 768;
/// Where those cuts would take more than this share of the layers' size, lines may be longer.
const CUT_SHARE: f64 = 0.022;
/// More lines would make the base a slow part of encoding, and no longer a summary.
const LEAST_MEAN_ROWS: usize = 512;
/// A short series may have this many lines whatever their length.
const FEW_LINES: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// The most rows in a line.
    pub(super) longest: usize,
    /// The lines that are left once the rows are cut at that length.
    pub(super) spare_lines: usize,
}

impl Budget {
    pub(super) fn new(rows: usize, layer_bytes: usize) -> Self {
        // In coarse steps, or the search's noise could give slightly smaller layers a larger base.
        let dropped_bits = (layer_bytes | 1).ilog2().saturating_sub(2);
        let bits = 8.0 * (layer_bytes >> dropped_bits << dropped_bits) as f64;
        let most_cuts = (CUT_SHARE * bits / LONGEST_LINE_BITS).max(1.0);
        let longest = ((rows as f64 / most_cuts) as usize).max(LONGEST_ROWS).next_multiple_of(LONGEST_ROWS / 4);
        let cuts = rows.div_ceil(longest);
        let affordable = ((SHARE * bits - cuts as f64 * LONGEST_LINE_BITS) / LINE_BITS) as usize;
        Self { longest, spare_lines: affordable.min((rows / LEAST_MEAN_ROWS).max(FEW_LINES).saturating_sub(cuts)) }
    }
}
