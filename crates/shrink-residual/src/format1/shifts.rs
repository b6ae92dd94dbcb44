//! Corrections to a lattice's points, for values that arithmetic has moved off them in the same way each time.
//!
//! Readings that were scaled or converted lie a few units in the last place from their grid. A patch would pay for
//! that in every row, and a shift pays once for each index that occurs.

use crate::coding::stream;
use crate::support::buffer::Buffer;
use crate::support::error::ensure;
use crate::support::extent::Extent;
use crate::support::number::Number;
use crate::support::wire::Cursor;
use crate::{Error, Result};

/// The indices of a shifted layer lie closer together than this, so that a table of them is small.
const SPAN_LIMIT: u64 = 1 << 20;

/// What to add to the ordinal of each index's point.
pub(crate) struct Shifts {
    least: i64,
    /// From `least` on. It means nothing for an index that does not occur.
    table: Buffer<i64>,
    /// The places in `table` of the indices that occur, in order.
    places: Vec<usize>,
}

impl Shifts {
    /// With any content. None if the indices lie too far apart.
    pub(crate) fn new(indices: &[i64]) -> Option<Self> {
        let extent = Some(Extent::of(indices)).filter(|extent| extent.span() < SPAN_LIMIT)?;
        let mut occurs = vec![false; extent.span() as usize + 1];
        indices.iter().for_each(|index| occurs[(index - extent.least) as usize] = true);
        let places = (0..occurs.len()).filter(|&place| occurs[place]).collect();
        Some(Self { least: extent.least, table: Buffer::new(occurs.len()), places })
    }

    /// `index` occurs.
    pub(crate) fn set(&mut self, index: i64, shift: i64) {
        self.table[(index - self.least) as usize] = shift;
    }

    /// The shift of each index that occurs, from the least index up.
    pub(crate) fn in_order(&self) -> impl ExactSizeIterator<Item = i64> {
        self.places.iter().map(|&place| self.table[place])
    }

    /// `indices` are those that it was made for.
    pub(crate) fn apply<T: Number>(&self, indices: &[i64], points: &mut [T]) {
        let table = &*self.table;
        for (index, point) in indices.iter().zip(points) {
            *point = T::from_ordinal(point.ordinal().wrapping_add(table[(index - self.least) as usize]));
        }
    }

    pub(crate) fn read(cursor: &mut Cursor, indices: &[i64]) -> Result<Self> {
        let mut shifts = Self::new(indices).ok_or(Error::Damaged("shifted indices lie too far apart"))?;
        let count = cursor.count(indices.len())?;
        ensure(count == shifts.places.len(), "the shifts are not as many as the indices")?;
        for (&place, shift) in shifts.places.iter().zip(stream::read(cursor, count)?) {
            shifts.table[place] = shift;
        }
        Ok(shifts)
    }
}
