//! The two layouts of a report, which are written as its lines arrive.

use std::io::{self, Write};

use shrink_ts::Message;

use crate::message::{MOST_PADDING, flag, printable_json};

/// A table's columns are sized by this many of its first lines.
const MEASURED_LINES: usize = 2000;

/// A report in the making.
pub(super) enum Lines<'a> {
    Json(JsonList<'a>),
    Table(Table<'a>),
}

impl Lines<'_> {
    pub(super) fn finish(self) -> io::Result<()> {
        match self {
            Self::Json(list) => list.finish(),
            Self::Table(table) if table.widths.is_some() => Ok(()),
            Self::Table(table) if table.held.is_empty() => writeln!(table.out, "{}", table.if_empty),
            Self::Table(mut table) => table.release(true),
        }
    }
}

/// `{"name": [...], "notes": [...]}` with one item on each line.
pub(super) struct JsonList<'a> {
    name: &'static str,
    notes: Vec<String>,
    is_empty: bool,
    out: &'a mut dyn Write,
}

impl<'a> JsonList<'a> {
    pub(super) fn new(name: &'static str, notes: &[Message], out: &'a mut dyn Write) -> Self {
        Self { name, notes: notes.iter().map(|note| json_text(&note.worded(flag))).collect(), is_empty: true, out }
    }

    fn finish(self) -> io::Result<()> {
        if self.is_empty {
            write!(self.out, "{{\"{}\": [", self.name)?;
        }
        writeln!(self.out, "\n], \"notes\": [{}]}}", self.notes.join(", "))
    }

    /// Starts an item, which the caller then writes.
    pub(super) fn item(&mut self) -> io::Result<&mut dyn Write> {
        if std::mem::take(&mut self.is_empty) {
            write!(self.out, "{{\"{}\": [\n  ", self.name)?;
        } else {
            write!(self.out, ",\n  ")?;
        }
        Ok(self.out)
    }
}

pub(super) fn json_text(text: &str) -> String {
    printable_json(&serde_json::Value::from(text).to_string())
}

/// Aligned columns, without those whose first lines have no cell at all.
pub(super) struct Table<'a> {
    headings: Vec<String>,
    /// The headings of counts that a short table leaves out if they are all 0.
    rare_counts: &'static [&'static str],
    if_empty: &'static str,
    /// The first lines, until the widths are known.
    held: Vec<Vec<String>>,
    /// A column that is left out has the width 0.
    widths: Option<Vec<usize>>,
    out: &'a mut dyn Write,
}

impl<'a> Table<'a> {
    pub(super) fn new(
        headings: &[&str],
        rare_counts: &'static [&'static str],
        if_empty: &'static str,
        out: &'a mut dyn Write,
    ) -> Self {
        let headings = headings.iter().map(|&heading| heading.to_owned()).collect();
        Self { headings, rare_counts, if_empty, held: Vec::new(), widths: None, out }
    }

    pub(super) fn add(&mut self, cells: Vec<String>) -> io::Result<()> {
        if let Some(widths) = &mut self.widths {
            return write_line(&cells, widths, self.out);
        }
        self.held.push(cells);
        if self.held.len() < MEASURED_LINES { Ok(()) } else { self.release(false) }
    }

    fn release(&mut self, is_complete: bool) -> io::Result<()> {
        let held = std::mem::take(&mut self.held);
        let width = |(at, heading): (usize, &String)| {
            let is_rare = is_complete && self.rare_counts.contains(&heading.as_str());
            let cells = || held.iter().map(|line| &line[at]);
            let is_blank = cells().all(|cell| cell.is_empty() || (is_rare && cell == "0"));
            let widest = cells().chain([heading]).map(|cell| cell.chars().count()).max().unwrap_or(0);
            if is_blank { 0 } else { widest.min(MOST_PADDING) }
        };
        let widths = self.widths.insert(self.headings.iter().enumerate().map(width).collect());
        [&self.headings].into_iter().chain(&held).try_for_each(|line| write_line(line, widths, self.out))
    }
}

/// A cell that is wider than its column widens it for the lines that follow.
fn write_line(cells: &[String], widths: &mut [usize], out: &mut dyn Write) -> io::Result<()> {
    let mut line = String::new();
    for (cell, width) in cells.iter().zip(widths).filter(|(_, width)| **width > 0) {
        let length = cell.chars().count();
        *width = length.clamp(*width, MOST_PADDING);
        line += cell;
        line.extend(std::iter::repeat_n(' ', width.saturating_sub(length) + 2));
    }
    writeln!(out, "{}", line.trim_end())
}
