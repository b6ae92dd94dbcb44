//! Refinement: coding each row's finer index inside the cell that its coarser index names.

mod cells;
mod guess;
mod guessed;
mod raw;

use std::ops::Range;

pub(crate) use self::cells::Cells;
use self::guess::Guess;
use crate::Result;
use crate::coding::entropy::Effort;
use crate::coding::entropy::cost::log2;
use crate::coding::predict::{Predictor, search};
use crate::coding::stream;
use crate::coding::stream::ranks::{self, Dictionary};
use crate::support::extent::Extent;
use crate::support::sampling::windows;
use crate::support::wire::{Cursor, Put};

/// What is expected of the places inside the cells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Places {
    /// Anything: a user's bound made the cells.
    Predictable,
    /// No more than repeats: the cells were made narrower than a prediction's error.
    Noisy,
}

struct Plan {
    /// None to store the places raw.
    guess: Option<Guess>,
    bits: f32,
}

/// Moves any index that rounding left outside its cell into it, and codes them all. `indices` is not empty.
pub(crate) fn write(indices: &mut [i64], cells: &Cells, places: Places, out: &mut Vec<u8>) {
    for (index, cell) in indices.iter_mut().zip(cells.iter()) {
        if index.wrapping_sub(cell.first) as u64 > cell.span {
            *index = cell.index(cell.nearest_offset(*index));
        }
    }
    let plain = plan(indices, cells, places);
    let dictionary = if places == Places::Predictable { Dictionary::of(indices, Extent::of(indices)) } else { None };
    if let Some(dictionary) = dictionary {
        let (ranks, ranked_cells) = (dictionary.ranks(indices), cells.ranked(&dictionary.entries));
        let ranked = plan(&ranks, &ranked_cells, places);
        if ranked.bits + dictionary.bits() < plain.bits {
            out.put_count(dictionary.entries.len());
            stream::write_sorted(&dictionary.entries, out);
            return write_places(&ranks, &ranked_cells, &ranked, out);
        }
    }
    out.put_count(0);
    write_places(indices, cells, &plain, out);
}

pub(crate) fn read(cursor: &mut Cursor, cells: &Cells, out: &mut [i64]) -> Result<()> {
    let count = cursor.count(out.len())?;
    if count == 0 {
        return read_places(cursor, cells, out);
    }
    let entries = stream::read(cursor, count)?;
    read_places(cursor, &cells.ranked(&entries), out)?;
    ranks::look_up(&entries, out);
    Ok(())
}

fn plan(indices: &[i64], cells: &Cells, places: Places) -> Plan {
    let (count, length) = if places == Places::Predictable { (16, 512) } else { (4, 512) };
    let sample: Vec<Range<usize>> = windows(0..indices.len(), count, length).collect();
    let rows = sample.iter().cloned().flatten();
    let scale = indices.len() as f32 / rows.clone().count() as f32;
    // Raw places waste about a twentieth of a bit, and are several times as fast.
    let raw_bits = rows
        .map(|row| cells.at(row).span)
        .filter(|&span| span > 0)
        .map(|span| log2(span as f32 + 1.0) + if span & span.wrapping_add(1) == 0 { 0.0 } else { 0.06 });
    let mut best = Plan { guess: None, bits: raw_bits.sum::<f32>() * scale };
    let mut guesses = vec![Guess { reach: 256, predictor: Predictor::PREVIOUS }];
    if places == Places::Predictable && best.bits > 0.0 {
        guesses.push(Guess { reach: 0, predictor: Predictor::PREVIOUS });
        guesses.push(Guess { reach: 0, predictor: search::choose(indices, Effort::Full).predictor });
    }
    // Guessing is slow, and a small sample flatters it, so among wide cells it must win clearly.
    let handicap = 1000.0 + (0.08 * (best.bits - 4.0 * indices.len() as f32)).max(0.0);
    for guess in guesses {
        let bits = guessed::estimate(indices, cells, &guess, &sample) * scale + handicap;
        if bits < best.bits {
            best = Plan { guess: Some(guess), bits };
        }
    }
    best
}

fn write_places(indices: &[i64], cells: &Cells, plan: &Plan, out: &mut Vec<u8>) {
    out.push(plan.guess.is_some().into());
    match &plan.guess {
        Some(guess) => guessed::write(indices, cells, guess, plan.bits, out),
        None => raw::write(indices, cells, out),
    }
}

fn read_places(cursor: &mut Cursor, cells: &Cells, out: &mut [i64]) -> Result<()> {
    if cursor.count(1)? == 1 { guessed::read(cursor, cells, out) } else { raw::read(cursor, cells, out) }
}
