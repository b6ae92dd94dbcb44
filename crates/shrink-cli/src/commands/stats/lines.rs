//! The two layouts of a report, written a line at a time.

use std::io::{self, Write};

use serde_json::Value;

use crate::message::MOST_PADDING;

/// `{"key": [...]}` with one item on each line.
pub(super) fn write_json(key: &str, items: impl Iterator<Item = Value>, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{\"{key}\": [")?;
    for (number, item) in items.enumerate() {
        write!(out, "{}\n  {item}", if number == 0 { "" } else { "," })?;
    }
    writeln!(out, "\n]}}")
}

/// Aligned columns, without those that have no cell at all. `lines` is gone over twice, so that it need not be kept.
pub(super) fn write_table<const N: usize>(
    heading: [&str; N],
    lines: impl Iterator<Item = [String; N]> + Clone,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut widths = [0; N];
    for line in lines.clone() {
        widths.iter_mut().zip(line).for_each(|(width, cell)| *width = cell.chars().count().max(*width));
    }
    for line in [heading.map(str::to_owned)].into_iter().chain(lines) {
        let cells = (0..N).filter(|&at| widths[at] > 0);
        let padded = |at: usize| format!("{:1$}  ", line[at], widths[at].clamp(heading[at].len(), MOST_PADDING));
        writeln!(out, "{}", cells.map(padded).collect::<String>().trim_end())?;
    }
    Ok(())
}
