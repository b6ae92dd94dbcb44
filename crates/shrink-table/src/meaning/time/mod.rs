//! The time of a table's rows.

pub(crate) mod parts;
pub(crate) mod trials;
