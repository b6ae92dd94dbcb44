//! What a file holds, as callers see it.

pub(crate) mod batch;
pub(crate) mod fills;
pub(crate) mod key;
pub(crate) mod scalar;
pub(crate) mod schema;
pub(crate) mod summary;
pub(crate) mod tolerance;
pub(crate) mod values;
mod widen;
