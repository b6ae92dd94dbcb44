//! Text to blocks of whole lines, and a block to its cells.

pub(crate) mod blocks;
pub(crate) mod grid;
pub(crate) mod lines;
mod quotes;
pub(super) mod words;
