//! What every floor needs: errors and their wording, dates, and reading and replacing files.

pub(crate) mod calendar;
pub(crate) mod error;
pub(crate) mod fault;
pub(crate) mod format;
pub(crate) mod input;
pub(crate) mod message;
pub(crate) mod replace;
pub(crate) mod wording;
