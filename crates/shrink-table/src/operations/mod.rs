//! What a user does with a whole file.

pub(crate) mod append;
pub(crate) mod compress;
pub(crate) mod contents;
pub(crate) mod decompress;
mod plan;
pub(crate) mod preview;
pub(crate) mod verify;
