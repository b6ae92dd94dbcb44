//! Writes runs of integers as the blocks that [`bwt`] reads.

use rayon::prelude::*;

use super::suffixes;
use crate::coding::bwt::model::Model;
use crate::coding::bwt::{self, BLOCK_LENGTH, MOST_SYMBOLS, ans};
use crate::support::wire::Put;

/// Integers stay whole if each occurs this often on average, since the transform can then find what recurs.
const LEAST_MEAN_USES: f64 = 1.5;
/// Otherwise their low bits are taken for noise, and dropped until each symbol has this many uses to be learnt from.
const WANTED_MEAN_USES: usize = 32;
/// Even a short block keeps this many symbols, or one outlier would widen the raw bits of all the others.
const LEAST_SYMBOLS: usize = 64;

/// Integers as symbols and low bits.
struct Split {
    low_bits: u32,
    /// The distinct high parts, rising.
    dictionary: Vec<i64>,
    symbols: Vec<u32>,
}

pub(crate) fn write(values: &[i64], out: &mut Vec<u8>) {
    let blocks: Vec<Vec<u8>> = values.par_chunks(BLOCK_LENGTH).map(write_block).collect();
    blocks.iter().for_each(|block| out.put_section(block));
}

/// There are from 1 to [`BLOCK_LENGTH`] `values`.
pub(super) fn write_block(values: &[i64]) -> Vec<u8> {
    let Split { low_bits, dictionary, symbols } = split(values);
    let mut out = Vec::new();
    out.put_count(low_bits as usize);
    bwt::write_dictionary(&dictionary, &mut out);
    if dictionary.len() == 1 && low_bits == 0 {
        return out;
    }
    let (transformed, primary) = transform(&symbols, dictionary.len());
    out.put_count(primary);
    let mut model = Model::new(dictionary.len());
    let mut encoder = ans::Encoder::default();
    for symbol in transformed {
        model.code(&mut encoder, symbol);
    }
    values.iter().for_each(|&value| encoder.bits(value as u64, low_bits));
    encoder.finish(&mut out);
    out
}

/// The symbol before each suffix, in the suffixes' order from the empty one on, and the rank of the whole text, which
/// has none before it.
fn transform(symbols: &[u32], alphabet: usize) -> (Vec<u16>, usize) {
    let mut transformed = Vec::with_capacity(symbols.len());
    let mut primary = 0;
    for start in [symbols.len() as u32].into_iter().chain(suffixes::sort(symbols, alphabet)) {
        match start.checked_sub(1) {
            Some(before) => transformed.push(symbols[before as usize] as u16),
            None => primary = transformed.len(),
        }
    }
    (transformed, primary)
}

fn split(values: &[i64]) -> Split {
    let mut dictionary = distinct(values);
    let mut low_bits = 0;
    let do_recur = values.len() as f64 >= LEAST_MEAN_USES * dictionary.len() as f64;
    if !do_recur || dictionary.len() > MOST_SYMBOLS {
        while dictionary.len() > (values.len() / WANTED_MEAN_USES).max(LEAST_SYMBOLS) {
            dictionary.iter_mut().for_each(|entry| *entry >>= 1);
            dictionary.dedup();
            low_bits += 1;
        }
    }
    let high_parts = values.iter().map(|value| value >> low_bits);
    let least = dictionary[0];
    let symbols = if let Some(length) = table_length(least, dictionary[dictionary.len() - 1], values.len()) {
        let mut table = vec![0; length];
        (0..).zip(&dictionary).for_each(|(symbol, entry)| table[(entry - least) as usize] = symbol);
        high_parts.map(|high| table[(high - least) as usize]).collect()
    } else {
        high_parts.map(|high| dictionary.partition_point(|&entry| entry < high) as u32).collect()
    };
    Split { low_bits, dictionary, symbols }
}

/// The distinct `values`, rising.
fn distinct(values: &[i64]) -> Vec<i64> {
    let least = values.iter().copied().fold(i64::MAX, i64::min);
    let greatest = values.iter().copied().fold(i64::MIN, i64::max);
    if let Some(length) = table_length(least, greatest, values.len()) {
        let mut does_occur = vec![false; length];
        values.iter().for_each(|value| does_occur[(value - least) as usize] = true);
        return (least..=greatest).filter(|value| does_occur[(value - least) as usize]).collect();
    }
    let mut sorted = values.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    sorted
}

/// The length of a table of all integers from `least` to `greatest`, if that is quicker than sorting `count` of them.
fn table_length(least: i64, greatest: i64, count: usize) -> Option<usize> {
    let span = least.abs_diff(greatest);
    (span < 2 * count as u64).then(|| span as usize + 1)
}

#[cfg(test)]
mod tests {
    #[test]
    fn banana_sorts_to_annbaa() {
        let (transformed, primary) = super::transform(&b"banana".map(u32::from), 256);
        assert_eq!(transformed, b"annbaa".map(u16::from));
        assert_eq!(primary, 4);
    }
}
