//! The flags that several commands share.

mod dialect;
mod global;
mod selection;

pub(crate) use self::dialect::DialectFlags;
pub(crate) use self::global::Global;
pub(crate) use self::selection::Select;
