//! Text for people.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

/// A longer cell does not widen its column of a table.
pub(crate) const MOST_PADDING: usize = 60;

/// Writes a line to standard error. If that is closed or full, the work goes on and keeps its exit status.
pub(crate) fn say(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Even `--quiet` shows a warning, since it tells of something that the output lacks.
pub(crate) fn warn(file: &str, warning: &str) {
    say(format_args!("warning: {file}: {}", printable(warning)));
}

/// Escapes the characters that a terminal would act on.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

pub(crate) fn display(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// The libraries' notices, to end a summary with.
pub(crate) fn clauses(notices: &[String]) -> String {
    notices.iter().map(|notice| format!("; {}", printable(notice))).collect()
}
