//! Places coded by their distance from a guess.

use std::ops::Range;

use super::cells::Cells;
use super::guess::{Clue, Guess, SITUATIONS};
use crate::Result;
use crate::coding::entropy::bits::{BitReader, BitWriter};
use crate::coding::entropy::cost::Tally;
use crate::coding::entropy::lanes::{self, Dealt};
use crate::coding::entropy::{self, Effort, MAX_CLASSES};
use crate::support::buffer::Buffer;
use crate::support::wire::{Cursor, Put};

/// Gives each pair of a situation and a cell width a class, in the order in which they turn up.
struct Classes {
    ids: Vec<u8>,
    count: usize,
}

impl Classes {
    fn new() -> Self {
        Self { ids: vec![u8::MAX; 128 * SITUATIONS], count: 0 }
    }

    #[inline(always)]
    fn of(&mut self, clue: &Clue) -> usize {
        let span = clue.cell.span;
        // Each narrow width by itself, and then by powers of two.
        let width = if span < 4 { span as usize } else { 2 + span.ilog2() as usize };
        let id = &mut self.ids[width * SITUATIONS + clue.situation];
        if *id == u8::MAX {
            self.count = (self.count + 1).min(MAX_CLASSES);
            *id = self.count as u8 - 1;
        }
        usize::from(*id)
    }
}

/// Lanes hold 32 bits, so in a wider cell the low bits of a miss are stored raw.
#[inline(always)]
fn raw_bits(clue: &Clue) -> u32 {
    34u32.saturating_sub(clue.cell.span.leading_zeros())
}

/// Visits the number of each row whose cell leaves a choice.
#[inline(always)]
fn for_each_number(
    indices: &[i64],
    cells: &Cells,
    guess: &Guess,
    rows: Range<usize>,
    mut visit: impl FnMut(&Clue, u64),
) {
    let mut walk = guess.predictor.walk(cells.at(rows.start).first);
    guess.for_each_clue(
        cells,
        rows,
        #[inline(always)]
        |row, clue| {
            let predicted = walk.predict();
            if clue.cell.span > 0 {
                visit(&clue, clue.fold(row, predicted, indices).number(indices[row]));
            }
            walk.learn(indices[row]);
        },
    );
}

/// Bits for all the rows in `windows`.
pub(super) fn estimate(indices: &[i64], cells: &Cells, guess: &Guess, windows: &[Range<usize>]) -> f32 {
    let (mut tally, mut classes, mut count) = (Tally::new(MAX_CLASSES), Classes::new(), 0.0);
    for rows in windows {
        for_each_number(
            indices,
            cells,
            guess,
            rows.clone(),
            #[inline(always)]
            |clue, number| {
                tally.add(classes.of(clue), number);
                count += 1.0;
            },
        );
    }
    tally.bits_per_residual() * count
}

pub(super) fn write(indices: &[i64], cells: &Cells, guess: &Guess, expected_bits: f32, out: &mut Vec<u8>) {
    let (mut symbols, mut ids) = (Buffer::<i64>::new(indices.len()), Buffer::<i64>::new(indices.len()));
    let (symbols, ids) = (&mut *symbols, &mut *ids);
    let mut room = BitWriter::room(34 * indices.len());
    let (mut classes, mut raw, mut count) = (Classes::new(), BitWriter::new(&mut room), 0);
    for_each_number(
        indices,
        cells,
        guess,
        0..indices.len(),
        #[inline(always)]
        |clue, number| {
            let shift = raw_bits(clue);
            if shift > 0 && number > 0 {
                raw.put(number - 1, shift);
            }
            (symbols[count], ids[count]) = (number.div_ceil(1 << shift) as i64, classes.of(clue) as i64);
            count += 1;
        },
    );
    guess.write(out);
    out.put_section(raw.finish());
    if count > 0 {
        let lanes = lanes::lanes_for(expected_bits.into());
        out.push(lanes as u8);
        let (symbols, ids) = (Dealt::deal(&symbols[..count], lanes), Dealt::deal(&ids[..count], lanes));
        entropy::write(&symbols, Some((&ids, classes.count)), Effort::Full, out);
    }
}

pub(super) fn read(cursor: &mut Cursor, cells: &Cells, out: &mut [i64]) -> Result<()> {
    let (guess, mut raw) = (Guess::read(cursor)?, BitReader::new(cursor.section()?));
    let (mut scratch, mut classes, mut count) = (Buffer::<i64>::new(out.len()), Classes::new(), 0);
    let scratch = &mut *scratch;
    guess.for_each_clue(
        cells,
        0..out.len(),
        #[inline(always)]
        |_, clue| {
            if clue.cell.span > 0 {
                scratch[count] = classes.of(&clue) as i64;
                count += 1;
            }
        },
    );
    if count > 0 {
        let lanes = lanes::read_lanes(cursor)?;
        let (ids, mut symbols) = (Dealt::deal(&scratch[..count], lanes), Dealt::new(count, lanes));
        entropy::read(cursor, Some((&ids, classes.count)), &mut symbols)?;
        symbols.collect(0, &mut scratch[..count]);
    }
    let (mut symbols, mut walk) = (scratch[..count].iter(), guess.predictor.walk(cells.at(0).first));
    guess.for_each_clue(
        cells,
        0..out.len(),
        #[inline(always)]
        |row, clue| {
            let mut number = if clue.cell.span > 0 { symbols.next().map_or(0, |&symbol| symbol as u64) } else { 0 };
            let shift = raw_bits(&clue);
            if shift > 0 && number > 0 {
                number = ((number - 1) << shift | raw.take(shift)).wrapping_add(1);
            }
            out[row] = clue.fold(row, walk.predict(), out).index(number);
            walk.learn(out[row]);
        },
    );
    Ok(())
}
