//! Runs: a known number of integers, in blocks that are coded apart.
//!
//! A chunk of `paper` mode can have hundreds of millions of rows, and a few forged bytes can claim as many integers in
//! every run. So a run is decoded block by block, and never held whole.

use rayon::prelude::*;

use crate::support::wire::Cursor;
use crate::{Error, Result};

/// How a format codes one block of a run.
pub(crate) struct BlockCoding {
    /// The integers in every block but the last.
    pub(crate) length: usize,
    /// Whether several blocks may be decoded at once.
    pub(crate) is_parallel: bool,
    /// Takes a block's bytes off the cursor, without decoding them.
    pub(crate) take: for<'a> fn(&mut Cursor<'a>) -> Result<&'a [u8]>,
    /// Decodes those bytes, given the number of integers.
    pub(crate) read: fn(&[u8], usize) -> Result<Vec<i64>>,
}

pub(crate) struct Run<'a> {
    coding: &'a BlockCoding,
    /// Each with its number of integers.
    blocks: Vec<(&'a [u8], usize)>,
}

impl<'a> Run<'a> {
    /// Takes a run of `count` integers off the cursor.
    pub(crate) fn take<'b: 'a>(cursor: &mut Cursor<'b>, count: usize, coding: &'a BlockCoding) -> Result<Self> {
        let mut blocks = Vec::new();
        for start in (0..count).step_by(coding.length) {
            blocks.push(((coding.take)(cursor)?, coding.length.min(count - start)));
        }
        Ok(Self { coding, blocks })
    }

    pub(crate) fn reader(&self) -> RunReader<'_> {
        RunReader { coding: self.coding, blocks: &self.blocks, decoded: Vec::new().into_iter() }
    }

    /// Gives `update` each block's part of `values`, which are as many as the integers, with the block's integers.
    pub(crate) fn update<T: Send>(&self, values: &mut [T], update: impl Fn(&mut [T], &[i64]) + Sync) -> Result<()> {
        let update_block = |(values, &(bytes, length)): (&mut [T], &(&[u8], usize))| {
            (self.coding.read)(bytes, length).map(|integers| update(values, &integers))
        };
        if !self.coding.is_parallel {
            return values.chunks_mut(self.coding.length).zip(&self.blocks).try_for_each(update_block);
        }
        // Collected first, so that the error is that of the first damaged block on any number of threads.
        let outcomes: Vec<_> = values.par_chunks_mut(self.coding.length).zip(&self.blocks).map(update_block).collect();
        outcomes.into_iter().collect()
    }
}

/// Gives a run's integers one by one.
pub(crate) struct RunReader<'a> {
    coding: &'a BlockCoding,
    blocks: &'a [(&'a [u8], usize)],
    decoded: std::vec::IntoIter<i64>,
}

impl RunReader<'_> {
    /// The next integer, which has to fit in `T`.
    pub(crate) fn read<T: TryFrom<i64>>(&mut self) -> Result<T> {
        if self.decoded.len() == 0
            && let Some(&(bytes, length)) = self.blocks.split_off_first()
        {
            self.decoded = (self.coding.read)(bytes, length)?.into_iter();
        }
        let integer = self.decoded.next().ok_or(Error::Damaged("a run of integers ends early"))?;
        integer.try_into().map_err(|_| Error::Damaged("an integer of a run is out of range"))
    }
}
