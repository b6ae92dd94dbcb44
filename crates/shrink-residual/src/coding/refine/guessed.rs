//! Places coded by their distance from a prediction, in lanes.
//!
//! A first pass works out each row's [`Clues`] from the coarse indices alone, the next row's included. The residuals
//! are entropy coded under the classes that it gives. A second pass runs the predictor and unfolds each residual in
//! its cell. No pass waits for another's last value, so each runs on whole vectors.

use super::cells::{CellTable, Cells};
use crate::Result;
use crate::coding::entropy::contexts::MAX_CONTEXTS;
use crate::coding::entropy::{self, Classes};
use crate::coding::indices::Indices;
use crate::coding::lanes::{self, Transposed};
use crate::coding::predict::Predictor;
use crate::coding::predict::lanes::{Link, walk};
use crate::support::error::ensure;
use crate::support::simd::{self, Kernel, Row, Vector};
use crate::support::wire::{Cursor, Put};

/// No cell that a row lies in may have a larger span. It has to share 32 bits with a class and a flag.
pub(crate) const MAX_SPAN: u64 = (1 << (32 - SPAN_SHIFT)) - 1;
const SPAN_SHIFT: i32 = Classes::BITS + 1;

/// How far the coarse index moved to get to a row: 0, 1, 2, or more.
const MOVES: i32 = 4;
/// What the next row's does: it stays, goes on the same way, or turns back.
const SEQUELS: i32 = 3;
const SITUATIONS: usize = (MOVES * SEQUELS) as usize;

/// The classes of cell width that have contexts of their own. Narrower and wider cells join the nearest.
#[derive(Clone, Copy)]
pub(crate) struct Widths {
    pub(crate) least: usize,
    pub(crate) count: usize,
}

impl Widths {
    pub(crate) const MOST: usize = MAX_CONTEXTS / SITUATIONS;
}

/// All that is stored before the residuals.
pub(crate) struct Header {
    pub(crate) lanes: usize,
    /// The indices lie from this to 2³² − 1 above it.
    pub(crate) least: i64,
    pub(crate) widths: Widths,
    pub(crate) predictor: Predictor,
}

impl Header {
    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        out.push(self.lanes as u8);
        out.put_signed(self.least);
        out.put_count(self.widths.least);
        out.put_count(self.widths.count);
        self.predictor.write(out);
    }

    fn read(cursor: &mut Cursor) -> Result<Self> {
        let lanes = lanes::read_count(cursor)?;
        let least = cursor.signed()?;
        let widths = Widths { least: cursor.count(64)?, count: cursor.count(Widths::MOST)? };
        ensure(widths.count > 0, "a refinement has no widths")?;
        Ok(Self { lanes, least, widths, predictor: Predictor::read(cursor)? })
    }
}

pub(super) fn read(cursor: &mut Cursor, coarse: Indices, table: &CellTable) -> Result<Indices> {
    let Header { lanes, least, widths, predictor } = Header::read(cursor)?;
    // The clues take all that is needed from the coarse indices, whose memory then serves the fine ones.
    let mut rows = coarse.into_lanes(lanes);
    let clues = Clues::from_table(&rows, table, widths);
    entropy::read(cursor, Some(clues.classes()), &mut rows)?;
    simd::run(lanes, Folding::<false> { clues: &clues, predictor: &predictor, rows: &mut rows });
    Ok(Indices::from_lanes(rows, least))
}

/// What the coarse indices say about each row.
pub(crate) struct Clues {
    /// The first index of the row's cell.
    firsts: Transposed,
    /// `span << 8 | falls << 7 | class`. A row *falls* if the next one's cell is lower, which makes lower places
    /// likelier. Its places then count from the top, so that the tables for rising rows serve it too.
    packed: Transposed,
    class_count: usize,
}

impl Clues {
    pub(crate) fn new(cells: &Cells, lanes: usize, widths: Widths) -> Self {
        Self::from_table(&Transposed::of(cells.coarse, lanes), &cells.table, widths)
    }

    fn from_table(coarse: &Transposed, table: &CellTable, widths: Widths) -> Self {
        let firsts: Vec<i32> = table.cells.iter().map(|cell| cell.first as i32).collect();
        let pack = |cell: &super::Cell| {
            let width = cell.width_class().saturating_sub(widths.least).min(widths.count - 1);
            (cell.span as i32) << SPAN_SHIFT | (width * SITUATIONS) as i32
        };
        let spans: Vec<i32> = table.cells.iter().map(pack).collect();
        let mut clues = Self { firsts: coarse.like(), packed: coarse.like(), class_count: widths.count * SITUATIONS };
        let least = table.least.map(|least| least as i32);
        simd::run(coarse.lanes(), ClueFinder { coarse, least, firsts: &firsts, spans: &spans, clues: &mut clues });
        clues
    }

    pub(crate) fn classes(&self) -> Classes<'_> {
        Classes { of_rows: &self.packed, count: self.class_count }
    }

    /// Each of `indices` lies in its row's cell, whose span is at most [`MAX_SPAN`].
    pub(crate) fn residuals(&self, indices: &[i64], predictor: &Predictor) -> Transposed {
        let mut rows = Transposed::of(indices, self.firsts.lanes());
        simd::run(rows.lanes(), Folding::<true> { clues: self, predictor, rows: &mut rows });
        rows
    }
}

struct ClueFinder<'a> {
    coarse: &'a Transposed,
    /// The coarse index of the tables' first entry; or none, if they have an entry for each row.
    least: Option<i32>,
    firsts: &'a [i32],
    /// As [`Clues::packed`], with the class of the cell's width alone.
    spans: &'a [i32],
    clues: &'a mut Clues,
}

impl Kernel for ClueFinder<'_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) {
        let zero = V::splat(0);
        let coarse = self.coarse.steps::<GROUPS>();
        let lane_starts: Vec<i64> = (0..self.coarse.lanes()).map(|lane| (lane * coarse.len()) as i64).collect();
        let lane_starts = simd::narrow_all::<V, GROUPS>(&lane_starts);
        let outputs = self.clues.firsts.steps_mut::<GROUPS>().iter_mut().zip(self.clues.packed.steps_mut::<GROUPS>());
        // A lane's first row is its own predecessor, and its last row its own successor.
        let mut moves = [zero; GROUPS];
        for (step, (firsts_out, packed_out)) in outputs.enumerate() {
            let own = simd::load_all::<V, GROUPS>(&coarse[step]);
            let next = &coarse[(step + 1).min(coarse.len() - 1)];
            let mut keys = own;
            for group in 0..GROUPS {
                // A padding row's number is past the tables' end, and so reads the last row's entry.
                keys[group] = match self.least {
                    Some(least) => own[group].sub(V::splat(least)),
                    None => lane_starts[group].add(V::splat(step as i32)),
                };
            }
            let firsts = V::look_up_all(keys, self.firsts);
            let spans = V::look_up_all(keys, self.spans);
            for group in 0..GROUPS {
                let next_moves = V::load(&next[group]).sub(own[group]);
                let distances = moves[group].max(V::splat(1 - MOVES)).min(V::splat(MOVES - 1));
                let distances = distances.max(zero.sub(distances));
                let turns = moves[group].xor(next_moves).shr_by(31);
                let sequels = turns.add(V::splat(1)).and_not(next_moves.equals(zero));
                let situations = sequels.shl_by(MOVES.ilog2() as i32).add(distances);
                let falls = next_moves.shr_by(31).shl_by(Classes::BITS);
                firsts_out[group] = firsts[group].row();
                packed_out[group] = spans[group].add(situations).add(falls).row();
                moves[group] = next_moves;
            }
        }
    }
}

struct Folding<'a, const ENCODES: bool> {
    clues: &'a Clues,
    predictor: &'a Predictor,
    rows: &'a mut Transposed,
}

impl<const ENCODES: bool> Kernel for Folding<'_, ENCODES> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) {
        let fold = Fold::<GROUPS, ENCODES> { firsts: self.clues.firsts.steps(), packed: self.clues.packed.steps() };
        // Each lane's predictor starts from the middle of its first cell.
        let mut seeds = simd::load_all::<V, GROUPS>(&fold.firsts[0]);
        for (seeds, packed) in seeds.iter_mut().zip(&fold.packed[0]) {
            *seeds = seeds.add(V::load(packed).shr_by(SPAN_SHIFT + 1));
        }
        walk(self.predictor, seeds, self.rows.steps_mut(), fold);
    }
}

/// Numbers a cell's places by their distance from the guess: alternately above and below it, and then on along the
/// side that is left. A residual is the integer that has this number as its zigzag code.
struct Fold<'a, const GROUPS: usize, const ENCODES: bool> {
    firsts: &'a [[Row; GROUPS]],
    packed: &'a [[Row; GROUPS]],
}

impl<V: Vector, const GROUPS: usize, const ENCODES: bool> Link<V> for Fold<'_, GROUPS, ENCODES> {
    #[inline(always)]
    fn convert(&mut self, step: usize, group: usize, predictions: V, row: &mut Row) -> V {
        let given = V::load(row);
        let packed = V::load(&self.packed[step][group]);
        let spans = packed.shr_by(SPAN_SHIFT);
        let falls = packed.shl_by(31 - Classes::BITS).shr_signed(V::splat(31));
        // The index of place 0. Places count up from it, or down in a row that falls.
        let origins = V::load(&self.firsts[step][group]).add(spans.and(falls));
        let guesses = predictions.sub(origins).negated_in(falls).max(V::splat(0)).min(spans);
        let room_above = spans.sub(guesses);
        // Up to these numbers, the places below and those above the guess last.
        let last_below = guesses.add(guesses);
        let last_above = room_above.add(room_above);
        if ENCODES {
            let places = given.sub(origins).negated_in(falls);
            let from_top = spans.sub(places);
            let numbers = from_top.exceeds(last_above).select(from_top, guesses.sub(places).zigzag());
            *row = places.exceeds(last_below).select(places, numbers).unzigzag().row();
            given
        } else {
            let numbers = given.zigzag();
            let places = numbers.exceeds(last_above).select(spans.sub(numbers), guesses.sub(given));
            let places = numbers.exceeds(last_below).select(numbers, places);
            let indices = origins.add(places.negated_in(falls));
            *row = indices.row();
            indices
        }
    }
}
