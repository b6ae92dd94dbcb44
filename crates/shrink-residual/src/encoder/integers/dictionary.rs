//! Where few integers are used, each is replaced by its rank among them.

use foldhash::{HashMap, HashMapExt};

use super::predictor::Plan;
use super::stream::Writer;
use super::{Effort, choose_predictor, direct};
use crate::coding::entropy::cost::log2;
use crate::coding::stream::tag;
use crate::support::buffer::Buffer;
use crate::support::extent::Extent;
use crate::support::sampling::{Variety, has_many_distinct, neighbours, variety, windows};
use crate::support::wire::Put;

/// Up to this span, a table with a place for every integer is faster than hashing.
const MOST_DENSE_SPAN: u64 = 1 << 20;
/// For fewer values, making the dictionary is as quick as asking a sample first.
const LEAST_SAMPLED: usize = 8192;
/// An entry far from its neighbours costs nearly as much as a value, so it has to serve a few rows.
const LEAST_ROWS_PER_SPARSE_ENTRY: usize = 3;

/// The integers that occur, in order.
pub(crate) struct Dictionary {
    pub(crate) entries: Vec<i64>,
    ranks: Lookup,
}

enum Lookup {
    Dense { least: i64, ranks: Buffer<u32> },
    Sparse(HashMap<i64, u32>),
}

impl Dictionary {
    /// None where there are too many distinct values to pay, or hardly any gaps between them.
    pub(crate) fn of(values: &[i64], extent: Extent<i64>) -> Option<Self> {
        let is_dense = extent.span() < values.len() as u64;
        if values.len() >= LEAST_SAMPLED && !has_gaps(values) || !is_dense && variety(values) == Variety::Wide {
            return None;
        }
        let has_table = is_dense || extent.span() < MOST_DENSE_SPAN.min(64 * values.len() as u64);
        let dictionary = if has_table { Self::dense(values, extent) } else { Self::sparse(values)? };
        (dictionary.entries.len() as u64 <= extent.span()).then_some(dictionary)
    }

    /// None unless the gaps that ranks leave out are worth more than the entries.
    pub(crate) fn paying(values: &[i64], extent: Extent<i64>) -> Option<Self> {
        let dictionary = Self::of(values, extent).filter(|dictionary| dictionary.entries.len() <= values.len() / 2)?;
        let entries = &dictionary.entries;
        let saving = |&rank: &i64| {
            let below = entries[(rank as usize).saturating_sub(1)];
            let above = entries[(rank as usize + 1).min(entries.len() - 1)];
            log2((0.5 * above.abs_diff(below) as f32).max(1.0))
        };
        let sample: Vec<i64> = windows(0..values.len(), 1024, 1).map(|rows| values[rows.start]).collect();
        let mean_saving = dictionary.ranks(&sample).iter().map(saving).sum::<f32>() / sample.len() as f32;
        (mean_saving * values.len() as f32 > dictionary.bits()).then_some(dictionary)
    }

    fn dense(values: &[i64], extent: Extent<i64>) -> Self {
        let least = extent.least;
        let mut buffer = Buffer::<u32>::new(extent.span() as usize + 1);
        let ranks = &mut *buffer;
        ranks.fill(0);
        values.iter().for_each(|value| ranks[value.wrapping_sub(least) as usize] = 1);
        let mut entries = vec![0; ranks.iter().sum::<u32>() as usize];
        let mut count = 0;
        for (first, ranks) in (0..).step_by(16).zip(ranks.chunks_mut(16)) {
            if ranks.iter().fold(0, |used, rank| used | rank) == 0 {
                continue;
            }
            // Without a branch: an unused integer is written, and then written over.
            for (offset, rank) in (first..).zip(ranks) {
                entries[count] = least + offset;
                count += std::mem::replace(rank, count as u32) as usize;
            }
        }
        Self { entries, ranks: Lookup::Dense { least, ranks: buffer } }
    }

    fn sparse(values: &[i64]) -> Option<Self> {
        if values.len() >= LEAST_SAMPLED && has_many_distinct(values, LEAST_ROWS_PER_SPARSE_ENTRY) {
            return None;
        }
        let mut ranks = HashMap::with_capacity(values.len() / 16);
        for run in values.chunk_by(i64::eq) {
            if ranks.insert(run[0], 0).is_none() && ranks.len() > values.len() / 2 {
                return None;
            }
        }
        let mut entries: Vec<i64> = ranks.keys().copied().collect();
        entries.sort_unstable();
        ranks.extend(entries.iter().copied().zip(0..));
        Some(Self { entries, ranks: Lookup::Sparse(ranks) })
    }

    /// `values` all occur in the dictionary.
    pub(crate) fn ranks(&self, values: &[i64]) -> Buffer<i64> {
        match &self.ranks {
            Lookup::Dense { least, ranks } => {
                let ranks: &[u32] = ranks;
                Buffer::filled_from(values.iter().map(|value| ranks[value.wrapping_sub(*least) as usize].into()))
            }
            Lookup::Sparse(ranks) => Buffer::filled_from(values.iter().map(|value| ranks[value].into())),
        }
    }

    pub(super) fn rank_extent(&self) -> Extent<i64> {
        Extent { least: 0, greatest: self.entries.len() as i64 - 1, is_finite: true }
    }

    /// About what the entries cost to store. A gap's first five bits cost more, since they also tell its length.
    pub(crate) fn bits(&self) -> f32 {
        let gaps = neighbours(&self.entries, 256).map(|(a, b)| log2(a.abs_diff(b) as f32));
        let gap_bits = gaps.clone().map(|bits| bits + 0.3 * bits.min(5.0)).sum::<f32>() / gaps.count().max(1) as f32;
        100.0 + (0.3 + gap_bits) * self.entries.len() as f32
    }
}

/// Whether a sample suggests that integers among the common ones are unused.
///
/// Without narrow gaps, two sampled values are as likely to be 1 apart in a given order as to be equal. A wide gap, as
/// between the states of a machine, shows in the sample itself.
fn has_gaps(values: &[i64]) -> bool {
    /// No one value may count for more than this many, or a common one would look like a gap beside it.
    const MOST_COPIES: usize = 3;
    const LEAST_WIDE_GAP: u64 = 32;
    let mut sample: Vec<i64> = windows(0..values.len(), 1024, 1).map(|rows| values[rows.start]).collect();
    sample.sort_unstable();
    let common = &sample[sample.len() / 20..sample.len() - sample.len() / 20];
    let widest_gap = common.windows(2).map(|pair| pair[1].abs_diff(pair[0])).max().unwrap_or(0);
    if widest_gap > LEAST_WIDE_GAP.max(common[common.len() - 1].abs_diff(common[0]) / 4) {
        return true;
    }
    let mut equal_pairs = 0;
    let mut adjacent_pairs = 0;
    let mut below = (sample[0], 0);
    for copies in sample.chunk_by(i64::eq) {
        let count = copies.len().min(MOST_COPIES);
        equal_pairs += count * (count - 1);
        adjacent_pairs += if copies[0].wrapping_sub(below.0) == 1 { count * below.1 } else { 0 };
        below = (copies[0], count);
    }
    5 * adjacent_pairs < 4 * equal_pairs
}

/// Returns false, and writes nothing, unless ranks promise to beat the `plain` plan.
pub(super) fn write_ranks(
    writer: Writer,
    values: &[i64],
    extent: Extent<i64>,
    plain: &Plan,
    out: &mut Vec<u8>,
) -> bool {
    // Where neighbouring integers occur, the gaps are only in the tails, and closing them would bend a smooth signal.
    if plain.is_smooth() && neighbours(values, 4096).any(|(a, b)| a.abs_diff(b) == 1) {
        return false;
    }
    let Some(dictionary) = Dictionary::of(values, extent) else { return false };
    let overhead = dictionary.bits() / values.len() as f32 + 0.01;
    let (from, to): (Vec<_>, Vec<_>) = neighbours(values, 1024).unzip();
    let mean_step = |from: &[i64], to: &[i64]| {
        from.iter().zip(to).map(|(a, b)| log2(1.0 + a.abs_diff(*b) as f32)).sum::<f32>() / from.len() as f32
    };
    if mean_step(&from, &to) - mean_step(&dictionary.ranks(&from), &dictionary.ranks(&to)) < overhead {
        return false;
    }
    let ranks = dictionary.ranks(values);
    let plan = choose_predictor(&ranks, Effort::Full);
    // The estimates cannot tell how well fine tokens would learn the gaps, so a near tie goes to the ranks.
    if plan.bits + overhead > plain.bits + 0.05 {
        return false;
    }
    out.push(tag::RANKS);
    out.put_count(dictionary.entries.len());
    writer.write_sorted(&dictionary.entries, out);
    direct::write(writer, &ranks, dictionary.rank_extent(), &plan, out);
    true
}
