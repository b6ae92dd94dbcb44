//! Places coded by their distance from a guess, in lanes.
//!
//! A first pass works out each row's [`Clues`] from the coarse indices alone, the next row's included. The residuals
//! are entropy coded under the classes that it gives. A last pass makes the guesses and unfolds each residual in its
//! cell. The entropy decoder thus never waits for an index, and each pass runs on whole vectors.

use super::clues::{Clues, Sorting};
use super::lanes::{CellFinder, CellLanes};
use crate::Result;
use crate::coding::entropy::{Classes, Model};
use crate::coding::lanes::Transposed;
use crate::coding::predict::Predictor;
use crate::coding::predict::lanes::{Link, walk};
use crate::support::error::ensure;
use crate::support::simd::{self, Kernel, Row, Vector, WIDTH};
use crate::support::wire::Cursor;

/// The largest class of width that a span can have.
const MAX_WIDTH: usize = 65;

/// How guesses are made. It is stored before the residuals.
pub(crate) struct Guessing {
    pub(crate) sorting: Sorting,
    /// With recall, this is the previous row's index.
    pub(crate) predictor: Predictor,
}

impl Guessing {
    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        let Sorting { recalls, least_width, widths } = self.sorting;
        debug_assert!(!recalls || self.predictor == Predictor::PREVIOUS);
        out.extend([least_width as u8, widths as u8, recalls.into()]);
        if !recalls {
            self.predictor.write(out);
        }
    }

    fn read(cursor: &mut Cursor) -> Result<Self> {
        let least_width = cursor.count(MAX_WIDTH)?;
        let widths = cursor.count(Sorting::MOST_WIDTHS)?;
        ensure(widths > 0, "a refinement has no widths")?;
        let recalls = cursor.count(1)? == 1;
        let predictor = if recalls { Predictor::PREVIOUS } else { Predictor::read(cursor)? };
        Ok(Self { sorting: Sorting { recalls, least_width, widths }, predictor })
    }

    /// Each of `indices` lies in its row's cell. The `clues` are those of this sorting.
    pub(crate) fn residuals(&self, indices: &[i64], cells: &CellLanes, clues: &Clues) -> Transposed {
        let mut rows = Transposed::of(indices, cells.lanes());
        self.fold::<true>(cells, Some(clues), &mut rows);
        rows
    }

    fn fold<const ENCODES: bool>(&self, cells: &CellLanes, clues: Option<&Clues>, rows: &mut Transposed) {
        match clues.filter(|_| self.sorting.recalls) {
            Some(clues) => simd::run(cells.lanes(), Recalling::<ENCODES> { cells, clues, rows }),
            None => simd::run(cells.lanes(), Predicting::<ENCODES> { cells, predictor: &self.predictor, rows }),
        }
    }
}

pub(super) fn read(cursor: &mut Cursor, cells: &CellLanes) -> Result<Transposed> {
    let guessing = Guessing::read(cursor)?;
    let model = Model::read(cursor, guessing.sorting.class_count())?;
    let clues = (model.uses_classes || guessing.sorting.recalls).then(|| Clues::new(cells, guessing.sorting));
    let mut rows = cells.coarse.like();
    model.read_residuals(cursor, clues.as_ref().map(Clues::classes), None, &mut rows)?;
    guessing.fold::<false>(cells, clues.as_ref(), &mut rows);
    Ok(rows)
}

struct Predicting<'a, const ENCODES: bool> {
    cells: &'a CellLanes,
    predictor: &'a Predictor,
    rows: &'a mut Transposed,
}

impl<const ENCODES: bool> Kernel for Predicting<'_, ENCODES> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) {
        let fold = Fold::<V, GROUPS, ENCODES>(self.cells.finder());
        walk(self.predictor, fold.seeds(), self.rows.steps_mut(), fold);
    }
}

struct Recalling<'a, const ENCODES: bool> {
    cells: &'a CellLanes,
    clues: &'a Clues,
    rows: &'a mut Transposed,
}

impl<const ENCODES: bool> Kernel for Recalling<'_, ENCODES> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) {
        let mut fold = Fold::<V, GROUPS, ENCODES>(self.cells.finder());
        let seeds = fold.seeds();
        let clues = self.clues.packed.steps::<GROUPS>();
        let rows = self.rows.steps_mut::<GROUPS>();
        let lanes = GROUPS * WIDTH;
        let lane_numbers = V::load(&std::array::from_fn(|lane| lane as i32));
        for turn in 0..rows.len() {
            // The encoder goes backwards, so that in both directions the earlier steps hold indices.
            let step = if ENCODES { rows.len() - 1 - turn } else { turn };
            let (earlier, rest) = rows.split_at_mut(step);
            for group in 0..GROUPS {
                let guesses = if step == 0 {
                    seeds[group]
                } else {
                    let distances = V::load(&clues[step][group]).shr_by(Classes::BITS);
                    let own_places = lane_numbers.add(V::splat((step * lanes + group * WIDTH) as i32));
                    let places = own_places.sub(distances.shl_by(lanes.ilog2() as i32));
                    places.look_up(earlier.as_flattened().as_flattened())
                };
                fold.convert(step, group, guesses, &mut rest[0][group]);
            }
        }
    }
}

/// Numbers a cell's places by their distance from the guess: alternately above and below it, and then on along the
/// side that is left. A residual is the integer that has this number as its zigzag code.
///
/// Where the next row's cell is lower, lower places are likelier. Such a row's places count from the top, so that the
/// tables for rising rows serve it too.
struct Fold<'a, V, const GROUPS: usize, const ENCODES: bool>(CellFinder<'a, V, GROUPS>);

impl<V: Vector, const GROUPS: usize, const ENCODES: bool> Fold<'_, V, GROUPS, ENCODES> {
    /// What stands before each lane's first row: the middle of its cell.
    #[inline(always)]
    fn seeds(&self) -> [V; GROUPS] {
        let mut seeds = [V::splat(0); GROUPS];
        for (group, seeds) in seeds.iter_mut().enumerate() {
            let [firsts, spans] = self.0.cells(0, group);
            *seeds = firsts.add(spans.shr_by(1));
        }
        seeds
    }
}

impl<V: Vector, const GROUPS: usize, const ENCODES: bool> Link<V> for Fold<'_, V, GROUPS, ENCODES> {
    #[inline(always)]
    fn convert(&mut self, step: usize, group: usize, predictions: V, row: &mut Row) -> V {
        let given = V::load(row);
        let [firsts, spans] = self.0.cells(step, group);
        let falls = self.0.next_moves(step, group).shr_signed(V::splat(31));
        // The index of place 0.
        let origins = firsts.add(spans.and(falls));
        // The guess's place is also the number of places below it.
        let below = predictions.sub(origins).negated_in(falls).max(V::splat(0)).min(spans);
        let above = spans.sub(below);
        // Each test asks whether a number exceeds twice one of these, in a way that cannot overflow.
        if ENCODES {
            let places = given.sub(origins).negated_in(falls);
            let from_top = spans.sub(places);
            let numbers = from_top.sub(above).exceeds(above).select(from_top, below.sub(places).zigzag());
            *row = places.sub(below).exceeds(below).select(places, numbers).unzigzag().row();
            given
        } else {
            let numbers = given.zigzag();
            let places = numbers.sub(above).exceeds(above).select(spans.sub(numbers), below.sub(given));
            let places = numbers.sub(below).exceeds(below).select(numbers, places);
            let indices = origins.add(places.negated_in(falls));
            *row = indices.row();
            indices
        }
    }
}
