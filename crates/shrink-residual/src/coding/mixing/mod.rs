//! The context-mixing coder for one stage.
//!
//! A [`forecast`] gives each row a [`mixture`] of bells, which a [`network`] shapes. The row's symbol is found by the
//! binary decisions of a [`search`], whose probabilities the [`mixer`] corrects by counts in the contexts of a
//! [`history`]. The model is part of the format: it uses only arithmetic that IEEE 754 rounds exactly, in a fixed order.

mod alphabet;
mod forecast;
mod history;
mod mixer;
mod mixture;
mod network;
mod pass;
mod precedent;
mod regression;
mod search;
mod tally;
#[cfg(test)]
mod tests;

use self::alphabet::Alphabet;
use self::pass::Pass;
use crate::Result;
use crate::coding::entropy::Effort;
use crate::coding::entropy::adaptive::{Coder, Decoder, Encoder};
use crate::coding::entropy::cost::log2;
use crate::coding::predict::{self, Predictor, period};
use crate::coding::prior::Prior;
use crate::coding::refine::Cells;
use crate::support::simd;
use crate::support::wire::{Cursor, Put};

const LONGEST_PERIOD: usize = 4096;
/// The share of a stage's size that counting must save.
const LEAST_SAVING: f32 = 0.005;

/// What a stage stores before its decisions.
struct Setup {
    alphabet: Alphabet,
    predictor: Predictor,
    period: usize,
}

impl Setup {
    fn code(&self, coder: &mut impl Coder, prior: &Prior, symbols: &mut [u64], least_saving: f32) {
        simd::run_groups::<_, 1>(Pass { coder, setup: self, prior, symbols, least_saving });
    }
}

/// Whether a stage that the fast coder stored in `bytes` is noise inside wide cells, which mixing would not shrink.
fn is_noise(cells: &Cells, rows: usize, bytes: usize) -> bool {
    let raw_bits: f64 = (0..rows).map(|row| f64::from(log2(cells.at(row).span as f32 + 1.0))).sum();
    raw_bits > 8.0 * rows as f64 && 8.0 * bytes as f64 > 0.99 * raw_bits
}

/// None unless it takes less than `fast_bytes`. `indices` is not empty, and each lies in its cell if there are any.
pub(crate) fn encode(indices: &[i64], prior: &Prior, fast_bytes: usize) -> Option<Vec<u8>> {
    if matches!(prior, Prior::Cells(cells) if is_noise(cells, indices.len(), fast_bytes)) {
        return None;
    }
    let (alphabet, mut symbols) = Alphabet::of(indices);
    let period = if indices.len() < 64 { None } else { period::find(indices, LONGEST_PERIOD) }.unwrap_or(0);
    let predictor = predict::search::choose(indices, Effort::Full).predictor;
    let mut out = Vec::new();
    alphabet.write(&mut out);
    predictor.write(&mut out);
    out.put_count(period);
    let (mut encoder, least_saving) =
        (Encoder::default(), LEAST_SAVING * 8.0 * fast_bytes as f32 / indices.len() as f32);
    Setup { alphabet, predictor, period }.code(&mut encoder, prior, &mut symbols, least_saving);
    out.put_section(&encoder.finish());
    Some(out).filter(|out| out.len() < fast_bytes)
}

pub(crate) fn read(cursor: &mut Cursor, prior: &Prior, out: &mut [i64]) -> Result<()> {
    let alphabet = Alphabet::read(cursor, out.len())?;
    let setup = Setup { alphabet, predictor: Predictor::read(cursor)?, period: cursor.count(LONGEST_PERIOD)? };
    setup.code(&mut Decoder::new(cursor.section()?), prior, bytemuck::cast_slice_mut(out), 0.0);
    out.iter_mut().for_each(|symbol| *symbol = setup.alphabet.index(*symbol as u64));
    Ok(())
}
