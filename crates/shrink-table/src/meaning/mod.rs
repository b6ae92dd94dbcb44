//! What a table means.

pub(crate) mod key;
pub(crate) mod names;
pub(crate) mod plan;
pub(crate) mod table;
pub(crate) mod time;
