//! Answers about the original values, from as little of the file as will do.
//!
//! `scan` finds the rows that a question is about. `approximation` decodes a column together with what the file says
//! of its errors. For `stats`, `chunk_groups` turns that into a `tally` for each group and `ledger` adds those up across
//! chunks. `crossings`
//! compares it with a threshold instead.

mod approximation;
mod chunk_groups;
pub(crate) mod crossings;
pub(crate) mod estimate;
mod fill_choice;
pub(crate) mod grouping;
mod ledger;
mod scan;
pub(crate) mod stats;
mod sum;
pub(crate) mod tally;
