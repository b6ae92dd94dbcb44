//! Where few integers are used, each is replaced by its rank among them.

use foldhash::{HashMap, HashMapExt};

use super::{RANKS, Reader, Writer, direct};
use crate::Result;
use crate::coding::entropy::Effort;
use crate::coding::entropy::cost::log2;
use crate::coding::predict::search::{self, Plan};
use crate::support::buffer::Buffer;
use crate::support::error::ensure;
use crate::support::extent::Extent;
use crate::support::sampling::{Variety, neighbours, variety, windows};
use crate::support::wire::Put;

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
    /// None where there are too many distinct values to pay, or no gaps between them.
    pub(crate) fn of(values: &[i64], extent: Extent<i64>) -> Option<Self> {
        let is_dense = extent.span() < values.len() as u64;
        let dictionary = if is_dense { Self::dense(values, extent) } else { Self::sparse(values, extent)? };
        (dictionary.entries.len() as u64 <= extent.span()).then_some(dictionary)
    }

    /// None unless the gaps that ranks leave out are worth more than the entries.
    pub(crate) fn paying(values: &[i64], extent: Extent<i64>) -> Option<Self> {
        let dictionary = Self::of(values, extent).filter(|dictionary| dictionary.entries.len() <= values.len() / 2)?;
        let entries = &dictionary.entries;
        let saving = |&rank: &i64| {
            let (below, above) = ((rank as usize).saturating_sub(1), (rank as usize + 1).min(entries.len() - 1));
            log2((0.5 * entries[above].abs_diff(entries[below]) as f32).max(1.0))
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
        // Without a branch: an unused offset is written, and then written over.
        let mut entries = vec![0; ranks.iter().sum::<u32>() as usize];
        let mut count = 0;
        for (offset, rank) in ranks.iter_mut().enumerate() {
            entries[count] = least + offset as i64;
            count += std::mem::replace(rank, count as u32) as usize;
        }
        Self { entries, ranks: Lookup::Dense { least, ranks: buffer } }
    }

    fn sparse(values: &[i64], extent: Extent<i64>) -> Option<Self> {
        if variety(values) == Variety::Wide {
            return None;
        }
        if extent.span() < 1 << 20 {
            return Some(Self::dense(values, extent));
        }
        let mut ranks = HashMap::new();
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

    /// About what the entries cost to store.
    pub(crate) fn bits(&self) -> f32 {
        let gaps = neighbours(&self.entries, 256)
            .map(|(a, b)| 1.3 * log2(a.abs_diff(b) as f32).min(5.0) + (log2(a.abs_diff(b) as f32) - 5.0).max(0.0));
        100.0 + (0.3 + gaps.clone().sum::<f32>() / gaps.count().max(1) as f32) * self.entries.len() as f32
    }
}

/// Turns ranks back into values. `entries` is not empty.
pub(crate) fn look_up(entries: &[i64], ranks: &mut [i64]) {
    ranks.iter_mut().for_each(|rank| *rank = entries[(*rank as usize).min(entries.len() - 1)]);
}

/// Returns false, and writes nothing, unless ranks promise to beat the `plain` plan.
pub(super) fn write(writer: Writer, values: &[i64], extent: Extent<i64>, plain: &Plan, out: &mut Vec<u8>) -> bool {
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
    let plan = search::choose(&ranks, Effort::Full);
    // The estimates cannot tell how well fine tokens would learn the gaps, so a near tie goes to the ranks.
    if plan.bits + overhead > plain.bits + 0.05 {
        return false;
    }
    out.push(RANKS);
    out.put_count(dictionary.entries.len());
    writer.write_sorted(&dictionary.entries, out);
    let extent = Extent { least: 0, greatest: dictionary.entries.len() as i64 - 1, is_finite: true };
    direct::write(writer, &ranks, extent, &plan, out);
    true
}

pub(super) fn read(reader: &mut Reader, out: &mut [i64]) -> Result<()> {
    let count = reader.cursor.count(out.len())?;
    ensure(count > 0, "a dictionary is empty")?;
    let entries = reader.read(count)?;
    reader.read_into(out)?;
    look_up(&entries, out);
    Ok(())
}
