//! The flags that several commands share.

mod dialect;
mod global;
mod selection;

use shrink_format::Level;

pub(crate) use self::dialect::{DialectFlags, character_name};
pub(crate) use self::global::Global;
pub(crate) use self::selection::Select;

/// The argument of `-e`, for the commands that read a compressed file.
pub(crate) fn parse_level(text: &str) -> shrink_format::Result<Level> {
    text.parse()
}
