//! The context-mixing coder for one stage.
//!
//! A row's symbol is found by the binary decisions of a [`search`]. The [`mixer`] gives each its probability, from the
//! distributions of a [`forecast`] and from counts in the contexts of a [`history`]. The model is part of the format:
//! it uses only arithmetic that IEEE 754 rounds exactly, in a fixed order.

mod alphabet;
mod forecast;
mod history;
mod mixer;
mod regression;
mod search;
mod tally;
#[cfg(test)]
mod tests;

use self::alphabet::Alphabet;
use self::forecast::Forecast;
use self::history::History;
use self::mixer::Mixer;
use self::search::Search;
use self::tally::Tally;
use crate::entropy::Effort;
use crate::entropy::adaptive::{Coder, Decoder, Encoder};
use crate::entropy::cost::log2;
use crate::layer::Prior;
use crate::predict::{self, Predictor, period};
use crate::refine::Cells;
use crate::wire::{Cursor, Put};
use crate::{Result, simd};

const LONGEST_PERIOD: usize = 4096;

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
    let (mut encoder, mut out) = (Encoder::default(), Vec::new());
    code(&mut encoder, &alphabet, prior, (&predictor, period), &mut symbols);
    alphabet.write(&mut out);
    predictor.write(&mut out);
    out.put_count(period);
    out.put_section(&encoder.finish());
    Some(out).filter(|out| out.len() < fast_bytes)
}

pub(crate) fn read(cursor: &mut Cursor, prior: Prior, out: &mut [i64]) -> Result<()> {
    let alphabet = Alphabet::read(cursor, out.len())?;
    let (predictor, period) = (Predictor::read(cursor)?, cursor.count(LONGEST_PERIOD)?);
    code(&mut Decoder::new(cursor.section()?), &alphabet, &prior, (&predictor, period), bytemuck::cast_slice_mut(out));
    out.iter_mut().for_each(|symbol| *symbol = alphabet.index(*symbol as u64));
    Ok(())
}

/// Either direction: the encoder leaves `symbols` as they are, and the decoder fills them.
fn code(
    coder: &mut impl Coder,
    alphabet: &Alphabet,
    prior: &Prior,
    (predictor, period): (&Predictor, usize),
    symbols: &mut [u64],
) {
    let rows = symbols.len();
    let cells = if let Prior::Cells(cells) = prior { Some(cells) } else { None };
    let candidates = alphabet.candidates(cells);
    let centre = |row: usize| {
        let (low, high) = candidates(row.min(rows - 1));
        0.5 * (alphabet.position(low) + alphabet.position(high))
    };
    let (mut forecast, mut history, mut mixer) = (Forecast::new(rows, period), History::new(rows), Mixer::new(rows));
    let mut tally = Tally::new(alphabet.last_symbol);
    let (mut walk, reach) = (predictor.walk(alphabet.index(0)), predictor.reach());
    simd::widest(
        #[inline(always)]
        || {
            for row in 0..rows {
                walk.step(
                    #[inline(always)]
                    |guess| {
                        // Guesses made without history are wild, and would weigh on the regression for long.
                        let fixed = (row > reach).then(|| alphabet.position_of_index(guess));
                        forecast.predict(fixed, cells.map(|_| [centre(row + 1), centre(row + 2)]));
                        let (low, high) = candidates(row);
                        let mut symbol = low;
                        if low < high {
                            let search = Search::new(low, high, alphabet, &forecast);
                            let contexts = history.contexts(&symbols[..row], period, &search, &forecast);
                            symbol = search.run(
                                coder,
                                (&mut mixer, &mut tally),
                                &contexts,
                                alphabet,
                                &forecast,
                                symbols[row],
                            );
                        }
                        symbols[row] = symbol;
                        forecast.learn(alphabet.position(symbol));
                        alphabet.index(symbol)
                    },
                );
                history.learn(&symbols[..=row]);
            }
        },
    );
}
