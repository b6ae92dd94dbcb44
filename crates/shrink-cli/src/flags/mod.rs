//! The flags that several commands share.

mod dialect;
mod fills;
mod global;
mod selection;

pub(crate) use self::dialect::DialectFlags;
pub(crate) use self::fills::{Fills, parse_number};
pub(crate) use self::global::Global;
pub(crate) use self::selection::Select;
