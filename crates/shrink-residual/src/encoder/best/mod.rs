//! Sets up the context-mixing coder for a stage of `best`, and decides whether it is worth its time.

mod period;
#[cfg(test)]
mod tests;

use crate::coding::entropy::adaptive::Encoder;
use crate::coding::entropy::cost::log2;
use crate::coding::mixing::{Alphabet, Generation, Setup};
use crate::coding::prior::Prior;
use crate::coding::refine::Cells;
use crate::encoder::integers::{self, Dictionary, Effort};
use crate::support::extent::Extent;
use crate::support::wire::Put;

/// The share of a stage's size that counting must save.
const LEAST_SAVING: f32 = 0.005;
/// A stage is noise if its cells are wider than this on average, and the fast coder needed this share of their bits.
const LEAST_NOISE_BITS: f64 = 8.0;
const LEAST_NOISE_SHARE: f64 = 0.99;

/// None unless it takes less than `fast_bytes`. `indices` is not empty, and each lies in its cell if there are any.
pub(crate) fn encode(indices: &[i64], prior: &Prior, fast_bytes: usize) -> Option<Vec<u8>> {
    if matches!(prior, Prior::Cells(cells) if is_noise(cells, indices.len(), fast_bytes)) {
        return None;
    }
    let mut out = Vec::new();
    let (alphabet, mut symbols) = write_alphabet(indices, &mut out);
    let period = period::find(indices).unwrap_or(0);
    let predictor = integers::choose_predictor(indices, Effort::Full).predictor;
    predictor.write(&mut out);
    out.put_count(period);
    let mut encoder = Encoder::default();
    let least_saving = LEAST_SAVING * 8.0 * fast_bytes as f32 / indices.len() as f32;
    let setup = Setup { generation: Generation::Second, alphabet, predictor, period };
    setup.code(&mut encoder, prior, &mut symbols, least_saving);
    out.put_section(&encoder.finish());
    Some(out).filter(|out| out.len() < fast_bytes)
}

/// Chooses and stores the alphabet for `indices`. Returns it with their symbols.
fn write_alphabet(indices: &[i64], out: &mut Vec<u8>) -> (Alphabet, Vec<u64>) {
    let extent = Extent::of(indices);
    if let Some(dictionary) = Dictionary::paying(indices, extent) {
        out.put_count(dictionary.entries.len());
        integers::write_sorted(&dictionary.entries, out);
        let symbols = dictionary.ranks(indices).iter().map(|&rank| rank as u64).collect();
        return (Alphabet::ranked(dictionary.entries), symbols);
    }
    out.put_count(0);
    out.put_signed(extent.least);
    out.put_unsigned(extent.span());
    (Alphabet::dense(extent.least, extent.span()), indices.iter().map(|index| index.abs_diff(extent.least)).collect())
}

/// Whether a stage that the fast coder stored in `bytes` is noise inside wide cells, which mixing would not shrink.
fn is_noise(cells: &Cells, rows: usize, bytes: usize) -> bool {
    let raw_bits: f64 = (0..rows).map(|row| f64::from(log2(cells.at(row).span as f32 + 1.0))).sum();
    raw_bits > LEAST_NOISE_BITS * rows as f64 && 8.0 * bytes as f64 > LEAST_NOISE_SHARE * raw_bits
}
