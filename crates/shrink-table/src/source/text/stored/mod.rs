//! All that a stored file needs in order to print its text again: the description, the notes, and each cell's styles.
//!
//! This is frozen. New variants and styles may be added, but what is here must go on giving the same bytes. Nothing
//! here guesses, or imports from the code that does.

pub(crate) mod cell;
pub(crate) mod description;
pub(crate) mod encoding;
pub(crate) mod notes;
pub(crate) mod pattern;
pub(crate) mod syntax;
pub(crate) mod time;
