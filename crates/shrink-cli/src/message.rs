//! Text for people.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use shrink_ts::{Advice, Message, Setting};

/// A longer cell does not widen its column of a table.
pub(crate) const MOST_PADDING: usize = 60;

/// Writes a line to standard error. If that is closed or full, the work goes on and keeps its exit status.
pub(crate) fn say(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Even `--quiet` shows a warning, since it tells of something that the output lacks.
pub(crate) fn warn(file: &str, warning: &Message) {
    say(format_args!("warning: {file}: {}", worded(warning)));
}

/// A sentence of the libraries, with this command's flags.
pub(crate) fn worded(message: &Message) -> String {
    printable(&message.worded(flag))
}

pub(crate) fn flag(advice: &Advice) -> String {
    if advice.setting == Setting::Force { "-f".to_owned() } else { advice.flag() }
}

/// Escapes the characters that a terminal would act on.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// JSON escapes only the first 32 control characters by itself, and terminals also act on U+007F to U+009F.
pub(crate) fn printable_json(json: &str) -> String {
    let mut escaped = String::with_capacity(json.len());
    for character in json.chars() {
        match character {
            '\u{7f}'..='\u{9f}' => escaped += &format!("\\u{:04x}", u32::from(character)),
            other => escaped.push(other),
        }
    }
    escaped
}

/// Lines of cells in columns. Those from `first_right` on are aligned to the right.
pub(crate) fn table(lines: &[impl AsRef<[String]>], first_right: usize) -> String {
    let lines: Vec<&[String]> = lines.iter().map(AsRef::as_ref).collect();
    let width = |at: usize| lines.iter().map(|line| line[at].chars().count()).max().unwrap_or(0).min(MOST_PADDING);
    let widths: Vec<_> = (0..lines.first().map_or(0, |line| line.len())).map(width).collect();
    let pad = |(at, cell): (usize, &String)| match widths[at] {
        _ if at < first_right && at + 1 == widths.len() => cell.clone(),
        width if at < first_right => format!("{cell:width$}"),
        width => format!("{cell:>width$}"),
    };
    lines.iter().map(|line| line.iter().enumerate().map(pad).collect::<Vec<_>>().join("  ") + "\n").collect()
}

pub(crate) fn display(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

/// The libraries' notices, to end a summary with.
pub(crate) fn clauses(notices: &[Message]) -> String {
    notices.iter().map(|notice| format!("; {}", worded(notice))).collect()
}
