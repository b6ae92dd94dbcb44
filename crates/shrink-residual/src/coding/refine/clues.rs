//! What the coarse indices alone say about each row of a guessed refinement: its class, and whom it recalls.

use super::lanes::CellLanes;
use crate::coding::entropy::Classes;
use crate::coding::entropy::contexts::MAX_CONTEXTS;
use crate::coding::lanes::Transposed;
use crate::support::simd::{self, Kernel, Vector, WIDTH};

/// How far the coarse index moved to get to a row: 0, 1, 2, or more.
const MOVES: i32 = 4;
/// Without recall, a situation is the move and what the next row's does: stay, go on the same way, or turn back.
const MOVING_SITUATIONS: usize = 3 * MOVES as usize;
/// With recall it is one of: stays and so does the next row; recalls nothing, after each of the three sizes of move;
/// stays, but the next row does not; recalls a row of one of three ages.
const RECALLING_SITUATIONS: usize = 8;
/// The ages up to these have a class each.
const AGES: [i32; 3] = [4, 32, 512];
/// A lane remembers its last visit to a cell until it visits another with the same low bits.
const SLOT_BITS: i32 = 9;
/// A visit is marked as the other bits of its cell, shifted up by this, plus its step.
const MARK_SHIFT: i32 = 20;

/// How rows are sorted into classes.
#[derive(Clone, Copy)]
pub(crate) struct Sorting {
    /// Whether a row's guess is the index at its lane's last visit to the same cell, if that was lately.
    pub(crate) recalls: bool,
    /// The classes of cell width from this one on are told apart. Narrower and wider cells join the nearest.
    pub(crate) least_width: usize,
    pub(crate) widths: usize,
}

impl Sorting {
    pub(crate) const MOST_WIDTHS: usize = MAX_CONTEXTS / MOVING_SITUATIONS;

    fn situations(self) -> usize {
        if self.recalls { RECALLING_SITUATIONS } else { MOVING_SITUATIONS }
    }

    pub(super) fn class_count(self) -> usize {
        self.widths * self.situations()
    }
}

pub(crate) struct Clues {
    /// `distance << Classes::BITS | class` for each row. With recall, its guess is the row that many steps before.
    pub(super) packed: Transposed,
    class_count: usize,
}

impl Clues {
    pub(crate) fn new(cells: &CellLanes, sorting: Sorting) -> Self {
        debug_assert!((1..=Sorting::MOST_WIDTHS).contains(&sorting.widths));
        Self { packed: simd::run(cells.lanes(), Sorter { cells, sorting }), class_count: sorting.class_count() }
    }

    pub(crate) fn classes(&self) -> Classes<'_> {
        Classes { of_rows: &self.packed, count: self.class_count }
    }
}

struct Sorter<'a> {
    cells: &'a CellLanes,
    sorting: Sorting,
}

impl Kernel for Sorter<'_> {
    type Output = Transposed;

    #[inline(always)]
    fn run<V: Vector, const GROUPS: usize>(self) -> Transposed {
        let Self { cells, sorting } = self;
        let zero = V::splat(0);
        let one = V::splat(1);
        let finder = cells.finder::<V, GROUPS>();
        let mut visits = Visits::new(if sorting.recalls { GROUPS * WIDTH } else { 0 });
        let mut packed = cells.coarse.like();
        // A lane's first row is its own predecessor.
        let mut moves = [zero; GROUPS];
        for (step, out) in packed.steps_mut::<GROUPS>().iter_mut().enumerate() {
            for group in 0..GROUPS {
                let next_moves = finder.next_moves(step, group);
                let next_stays = next_moves.equals(zero);
                let sizes = moves[group].max(V::splat(1 - MOVES)).min(V::splat(MOVES - 1));
                let sizes = sizes.max(zero.sub(sizes));
                let mut clues = if sorting.recalls {
                    let ages = visits.ages(step, group, V::load(&finder.coarse[step][group]));
                    let is_recalled = ages.exceeds(zero).and_not(ages.exceeds(V::splat(AGES[2])));
                    // A mask is −1, so subtracting one counts.
                    let by_age = V::splat(5).sub(ages.exceeds(V::splat(AGES[0]))).sub(ages.exceeds(V::splat(AGES[1])));
                    let moved = is_recalled.select(by_age, sizes);
                    let situations = sizes.equals(zero).select(V::splat(4).and_not(next_stays), moved);
                    situations.or(is_recalled.select(ages, one).shl_by(Classes::BITS))
                } else {
                    let sequels = moves[group].xor(next_moves).shr_by(31).add(one).and_not(next_stays);
                    sequels.shl_by(MOVES.ilog2() as i32).add(sizes)
                };
                if sorting.widths > 1 {
                    let [_, spans] = finder.cells(step, group);
                    // `Cell::width_class`: from 4 on, the logarithm's is the smaller.
                    let widths = spans.min(spans.or(one).floor_log2().add(V::splat(2)));
                    let widths = widths.sub(V::splat(sorting.least_width as i32)).max(zero);
                    let widths = widths.min(V::splat(sorting.widths as i32 - 1));
                    clues = clues.add(widths.mul(V::splat(sorting.situations() as i32)));
                }
                out[group] = clues.row();
                moves[group] = next_moves;
            }
        }
        packed
    }
}

/// The mark of each lane's last visit to each slot. Two marks of one cell differ by the steps between them, and two of
/// different cells by far more, so one subtraction both compares the cells and gives the age.
struct Visits(Vec<[i32; Self::ROW]>);

impl Visits {
    /// With a cache line more than the slots, so that the same slot of all lanes does not share one cache set.
    const ROW: usize = (1 << SLOT_BITS) + 16;

    fn new(lanes: usize) -> Self {
        Self(vec![[1 << (MARK_SHIFT - 1); Self::ROW]; lanes])
    }

    /// Notes a visit of each of a group's lanes, and returns its mark less the one that it replaces.
    #[inline(always)]
    fn ages<V: Vector>(&mut self, step: usize, group: usize, coarse: V) -> V {
        let marks = coarse.shr_by(SLOT_BITS).shl_by(MARK_SHIFT).add(V::splat(step as i32));
        let lanes = &mut self.0[group * WIDTH..][..WIDTH];
        let slots = coarse.and(V::splat((1 << SLOT_BITS) - 1));
        let lane_starts = V::load(&std::array::from_fn(|lane| (lane * Self::ROW) as i32));
        let ages = marks.sub(slots.add(lane_starts).look_up(lanes.as_flattened()));
        for ((lane, slot), mark) in lanes.iter_mut().zip(slots.row()).zip(marks.row()) {
            lane[slot as usize % (1 << SLOT_BITS)] = mark;
        }
        ages
    }
}
