//! Places that are often the same as when their cell was last visited.
//!
//! Readings that were scaled or normalised have many digits, but few distinct values at any one time. A row whose cell
//! was visited lately has a flag that says whether its index is the same as then. If it is, the row's cell shrinks to
//! that index and so takes no bits. All other places are [`raw`]. The chance of a repeat falls with the time since the
//! visit, so the flags are sorted into a stream for each of a few ages.

use std::hint::select_unpredictable;

use super::cells::{Cell, CellTable, Cells};
use super::raw::{self, Rows};
use crate::Result;
use crate::coding::stream;
use crate::support::buffer::Buffer;
use crate::support::error::ensure;
use crate::support::simd;
use crate::support::wire::Cursor;

/// A visit is remembered until another cell with the same remainder by this is visited.
const SLOTS: usize = 1024;
/// The classes of age: 1 row back, up to 8, up to 64, and up to 512.
pub(crate) const AGES: usize = 4;
const OLDEST: usize = 512;

#[derive(Clone, Copy)]
struct Visit {
    coarse: i64,
    fine: i64,
    row: usize,
}

/// The last visit to each cell.
struct Visits(Box<[Visit; SLOTS]>);

impl Visits {
    fn new() -> Self {
        Self(Box::new([Visit { coarse: 0, fine: 0, row: usize::MAX / 2 }; SLOTS]))
    }

    /// The index at the last visit to the cell, and its class of age, which is [`AGES`] if there was none lately.
    #[inline(always)]
    fn recall(&self, row: usize, coarse: i64) -> (i64, usize) {
        /// The class for each number of rows between the two visits, and last that for none.
        static CLASSES: [u8; OLDEST + 1] = {
            let mut classes = [0; OLDEST + 1];
            let mut between = 1;
            while between <= OLDEST {
                classes[between] = 1 + between.ilog2() as u8 / 3;
                between += 1;
            }
            classes
        };
        let visit = &self.0[coarse as usize % SLOTS];
        let between = row.wrapping_sub(visit.row).wrapping_sub(1).min(OLDEST);
        let class = CLASSES[select_unpredictable(visit.coarse == coarse, between, OLDEST)];
        (visit.fine, usize::from(class).min(AGES))
    }

    #[inline(always)]
    fn note(&mut self, row: usize, coarse: i64, fine: i64) {
        self.0[coarse as usize % SLOTS] = Visit { coarse, fine, row };
    }
}

/// What the encoder finds. The bytes are a count and a stream for each list of flags, and then the raw places.
pub(crate) struct Repeats {
    /// For each class of age, a one for each row that repeats and a zero for each that does not.
    pub(crate) flags: [Vec<u8>; AGES],
    /// Whether each row repeats.
    pub(crate) of_rows: Vec<bool>,
}

impl Repeats {
    pub(crate) fn find(indices: &[i64], coarse: &[i64]) -> Self {
        let mut visits = Visits::new();
        let mut of_rows = vec![false; indices.len()];
        // One list more takes the flags of the rows that have none, which saves a branch.
        let mut lists = Buffer::<u8>::new((AGES + 1) * indices.len());
        let lists = &mut *lists;
        let starts: [usize; AGES + 1] = std::array::from_fn(|age| age * indices.len());
        let mut ends = starts;
        simd::widest(
            #[inline(always)]
            || {
                for (row, ((&fine, &coarse), repeats)) in indices.iter().zip(coarse).zip(&mut of_rows).enumerate() {
                    let (recalled, age) = visits.recall(row, coarse);
                    *repeats = (recalled == fine) & (age < AGES);
                    lists[ends[age]] = u8::from(*repeats);
                    ends[age] += 1;
                    visits.note(row, coarse, fine);
                }
            },
        );
        Self { flags: std::array::from_fn(|age| lists[starts[age]..ends[age]].to_vec()), of_rows }
    }

    pub(crate) fn write_places(&self, indices: &[i64], cells: &Cells, out: &mut Vec<u8>) {
        let rows = cells.iter().zip(indices).zip(&self.of_rows);
        raw::write(indices, rows.map(|((cell, &index), &repeats)| narrowed(cell, repeats, index)), out);
    }
}

#[inline(always)]
fn narrowed(cell: Cell, repeats: bool, recalled: i64) -> Cell {
    Cell {
        first: select_unpredictable(repeats, recalled, cell.first),
        span: select_unpredictable(repeats, 0, cell.span),
    }
}

/// Turns coarse indices into fine ones in place.
pub(super) fn read(cursor: &mut Cursor, mut indices: Buffer<i64>, table: &CellTable) -> Result<Buffer<i64>> {
    // The lists lie end to end, and then comes a zero for the rows that have no flag.
    let mut flags = Vec::with_capacity(indices.len() + 1);
    let mut next_flags = [0; AGES + 1];
    for age in 0..AGES {
        let count = cursor.count(indices.len() - flags.len())?;
        flags.resize(next_flags[age] + count, false);
        if count > 0 {
            stream::read_indices(cursor, count)?.for_each_tile(|first, tile| {
                flags[next_flags[age] + first..].iter_mut().zip(tile).for_each(|(flag, &value)| *flag = value != 0);
            });
        }
        next_flags[age + 1] = flags.len();
    }
    flags.push(false);
    let starts = next_flags;
    let rows = Recalling { table, visits: &mut Visits::new(), flags: &flags, next_flags: &mut next_flags };
    raw::read_rows(cursor, &mut indices, rows)?;
    ensure(next_flags[..AGES] == starts[1..], "the flags are not as many as the rows that need one")?;
    Ok(indices)
}

struct Recalling<'a> {
    table: &'a CellTable,
    visits: &'a mut Visits,
    flags: &'a [bool],
    /// Where each list's next flag is.
    next_flags: &'a mut [usize; AGES + 1],
}

impl Rows for Recalling<'_> {
    #[inline(always)]
    fn cell(&mut self, row: usize, coarse: i64) -> Cell {
        let (recalled, age) = self.visits.recall(row, coarse);
        let repeats = self.flags[self.next_flags[age].min(self.flags.len() - 1)];
        self.next_flags[age] += 1;
        narrowed(self.table.get(row, coarse), repeats, recalled)
    }

    #[inline(always)]
    fn learn(&mut self, row: usize, coarse: i64, fine: i64) {
        self.visits.note(row, coarse, fine);
    }
}
