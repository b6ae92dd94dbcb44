//! What the decoder knows of a stage's indices before it reads them.

use crate::coding::refine::{self, Cells};
use crate::coding::stream;
use crate::model::lattice::Lattice;
use crate::support::buffer::Buffer;
use crate::support::number::Number;
use crate::support::wire::Cursor;
use crate::{Error, Result};

/// A lattice, and every row's index on it.
pub(crate) struct Stage {
    pub(crate) lattice: Lattice,
    pub(crate) indices: Buffer<i64>,
}

impl Stage {
    pub(crate) fn cells(&self, fine: &Lattice) -> Result<Cells<'_>> {
        Cells::new(&self.lattice, &self.indices, fine)
    }
}

pub(crate) enum Prior<'a> {
    Nothing,
    Guesses(Buffer<i64>),
    Cells(Cells<'a>),
}

impl<'a> Prior<'a> {
    pub(crate) fn new<T: Number>(coarse: Option<&'a Stage>, guesses: Option<&[T]>, lattice: &Lattice) -> Result<Self> {
        Ok(match (coarse, guesses) {
            (Some(coarse), _) => Self::Cells(coarse.cells(lattice)?),
            (None, Some([])) => return Err(Error::InvalidArgument("the series was encoded with a guide")),
            (None, Some(guesses)) => Self::Guesses(lattice.indices(guesses)),
            (None, None) => Self::Nothing,
        })
    }

    pub(crate) fn read_fast(&self, cursor: &mut Cursor, indices: &mut [i64]) -> Result<()> {
        match self {
            Self::Nothing => stream::read_into(cursor, indices),
            Self::Guesses(guesses) => stream::guided::read(cursor, guesses, indices),
            Self::Cells(cells) => refine::read(cursor, cells, indices),
        }
    }
}
