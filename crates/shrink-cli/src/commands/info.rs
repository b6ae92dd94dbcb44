//! `shrink info`: the file's figures, then a line for each level of each column.

use std::path::PathBuf;

use anyhow::Result;
use shrink_ts::{ColumnContents, Contents, File, Syntax, TextContents, character_name};

use crate::files::{Input, Output};
use crate::flags::Global;
use crate::message::{self, printable};
use crate::number;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  shrink info data.csv.shrink --json")]
pub(super) struct Info {
    /// Compressed file, or - for standard input
    input: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Info, global: &Global) -> Result<()> {
    let input = Input::open(&args.input, global)?.without_progress();
    let contents = input.compressed_by(File::open_once)?.contents()?;
    let text = if args.json {
        message::printable_json(&serde_json::to_string_pretty(&contents)?) + "\n"
    } else if contents.columns.is_empty() {
        facts(&contents)
    } else {
        format!("{}\n{}", facts(&contents), levels(&contents))
    };
    Output::report().write(&[&input], |output| Ok(output.write_all(text.as_bytes())?))
}

fn facts(contents: &Contents) -> String {
    let mut facts = vec![("source", contents.source.to_owned())];
    facts.extend(contents.text.iter().flat_map(text_facts));
    let spelled_times = contents.text.iter().flat_map(|text| &text.times).map(|time| &time.column);
    // The line with the spelling of a text's only time says it already.
    if !contents.time.is_empty() && (contents.time.len() > 1 || !spelled_times.eq(&contents.time)) {
        facts.push(("time", format!("from {}", contents.time.join(", "))));
    }
    for column in &contents.columns {
        facts.extend(column.zone.as_ref().map(|zone| ("zone", format!("{}: {zone}", column.name))));
    }
    facts.extend(contents.key.clone().map(|key| ("key", key)));
    for column in contents.columns.iter().filter(|column| column.fill_rows > 0) {
        facts.push(("fills", format!("{}: {} in {} of the rows", column.name, column.fill_names(), column.fill_rows)));
    }
    facts.push(("mode", contents.mode.to_owned()));
    if let Some(shape) = &contents.shape {
        let order = if contents.fortran_order { ", Fortran order" } else { "" };
        facts.push(("shape", format!("{shape:?}{order}")));
    }
    let counts = [("rows", contents.rows), ("chunks", contents.chunks), ("bytes", contents.bytes)];
    facts.extend(counts.map(|(label, count)| (label, count.to_string())));
    fact_lines(&facts)
}

pub(super) fn fact_lines(facts: &[(&str, String)]) -> String {
    facts.iter().map(|(label, fact)| format!("{label:8}{}\n", printable(fact))).collect()
}

/// How a text source was read.
pub(super) fn text_facts(text: &TextContents) -> Vec<(&'static str, String)> {
    let mark = if text.byte_order_mark { " with a byte-order mark" } else { "" };
    let [separator, decimal] = [text.separator, text.decimal_mark].map(character_name);
    let mut facts = vec![("text", format!("{}{mark}, {} line ends", text.encoding, text.line_end))];
    match text.syntax.parse() {
        Ok(Syntax::Delimited) => facts.extend([
            ("cells", format!("separator {separator}, decimal {decimal}")),
            ("above", format!("header rows {}, title lines {}", text.header_rows, text.title_lines)),
        ]),
        Ok(Syntax::Unstructured) => facts.push(("syntax", "none: the text is not a table".to_owned())),
        _ => facts.push(("syntax", text.syntax.clone())),
    }
    facts.extend(text.times.iter().map(|time| ("time", format!("{}: {}", time.column, time.written))));
    facts.extend(text.units.iter().map(|unit| ("unit", format!("{}: {}", unit.column, unit.written))));
    facts.extend(text.remarks.iter().map(|remark| ("check", remark.clone())));
    facts
}

fn levels(contents: &Contents) -> String {
    let mut lines = vec![["column", "type", "level", "error", "bytes", "share"].map(str::to_owned)];
    lines.extend(contents.columns.iter().flat_map(|column| column_lines(column, contents.bytes)));
    message::table(&lines, 4)
}

fn column_lines(column: &ColumnContents, file_bytes: u64) -> Vec<[String; 6]> {
    let line = |level: String, error: String, bytes: u64| {
        let share = format!("{:.1}%", 100.0 * bytes as f64 / file_bytes as f64);
        [printable(&column.name), column.type_name(), level, error, bytes.to_string(), share]
    };
    if column.always_exact {
        let bytes = column.side_bytes + column.layers.iter().map(|layer| layer.bytes).sum::<u64>();
        return vec![line("exact".to_owned(), "0".to_owned(), bytes)];
    }
    let levels = column.base.iter().chain(&column.layers);
    let mut lines: Vec<_> =
        levels.map(|level| line(column.level_name(level.bound), number::error(level.error), level.bytes)).collect();
    if column.side_bytes > 0 {
        lines.push(line("spelling".to_owned(), String::new(), column.side_bytes));
    }
    lines
}
