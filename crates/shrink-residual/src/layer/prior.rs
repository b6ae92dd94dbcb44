//! What the decoder knows of a stage's indices before it reads them.

use super::Stage;
use crate::buffer::Buffer;
use crate::lattice::Lattice;
use crate::number::Number;
use crate::refine::{self, Cells};
use crate::wire::Cursor;
use crate::{Error, Result, stream};

pub(crate) enum Prior<'a> {
    Nothing,
    Guesses(Buffer<i64>),
    Cells(Cells<'a>),
}

impl<'a> Prior<'a> {
    pub(super) fn new<T: Number>(coarse: Option<&'a Stage>, guesses: Option<&[T]>, lattice: &Lattice) -> Result<Self> {
        Ok(match (coarse, guesses) {
            (Some(coarse), _) => Self::Cells(coarse.cells(lattice)?),
            (None, Some([])) => return Err(Error::InvalidArgument("the series was encoded with a guide")),
            (None, Some(guesses)) => Self::Guesses(lattice.indices(guesses)),
            (None, None) => Self::Nothing,
        })
    }

    pub(super) fn read_fast(&self, cursor: &mut Cursor, indices: &mut [i64]) -> Result<()> {
        match self {
            Self::Nothing => stream::read_into(cursor, indices),
            Self::Guesses(guesses) => stream::guided::read(cursor, guesses, indices),
            Self::Cells(cells) => refine::read(cursor, cells, indices),
        }
    }
}
