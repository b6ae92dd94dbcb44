//! The context-mixing coder for one stage.
//!
//! A [`forecast`] gives each row a [`mixture`] distribution, which a [`network`] shapes. The row's symbol is found by
//! the binary decisions of a [`search`], whose probabilities the [`mixer`] corrects by counts in the contexts of a
//! [`history`]. The model is part of the format, with every constant in these files. It uses only arithmetic that
//! IEEE 754 rounds exactly, in a fixed order. `docs/format/best.md` specifies it, and `encoder::best` chooses its setup.

mod alphabet;
mod forecast;
mod frequencies;
mod generation;
mod hash;
mod history;
mod matches;
mod mixer;
mod mixture;
mod network;
mod pass;
mod regression;
mod search;
mod season;

pub(crate) use self::alphabet::Alphabet;
pub(crate) use self::generation::Generation;
use self::pass::Pass;
use crate::Result;
use crate::coding::entropy::adaptive::{Coder, Decoder};
use crate::coding::predict::Predictor;
use crate::coding::prior::Prior;
use crate::support::simd;
use crate::support::wire::Cursor;

const LONGEST_PERIOD: usize = 4096;
/// Each phase of a season takes 3 kB, so a few forged rows may not claim a long one.
const LEAST_CYCLES: usize = 8;

/// The longest period that the second generation allows for so many rows.
pub(crate) fn longest_period(rows: usize) -> usize {
    (rows / LEAST_CYCLES).min(LONGEST_PERIOD)
}

/// What the model is told of a stage before its decisions.
pub(crate) struct Setup {
    pub(crate) generation: Generation,
    pub(crate) alphabet: Alphabet,
    pub(crate) predictor: Predictor,
    /// Zero if there is none.
    pub(crate) period: usize,
}

impl Setup {
    /// Codes `symbols` in either direction. The encoder stops counting where that saves under `least_saving` bits a row.
    pub(crate) fn code(&self, coder: &mut impl Coder, prior: &Prior, symbols: &mut [u64], least_saving: f32) {
        simd::run_groups::<_, 1>(Pass { coder, setup: self, prior, symbols, least_saving });
    }
}

pub(crate) fn read(cursor: &mut Cursor, prior: &Prior, generation: Generation, out: &mut [i64]) -> Result<()> {
    let alphabet = Alphabet::read(cursor, out.len())?;
    let predictor = Predictor::read(cursor)?;
    let period =
        cursor.count(if generation == Generation::First { LONGEST_PERIOD } else { longest_period(out.len()) })?;
    let setup = Setup { generation, alphabet, predictor, period };
    setup.code(&mut Decoder::new(cursor.section()?), prior, bytemuck::cast_slice_mut(out), 0.0);
    out.iter_mut().for_each(|symbol| *symbol = setup.alphabet.index(*symbol as u64));
    Ok(())
}
