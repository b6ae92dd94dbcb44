//! `info` for people: the file's figures, then a line for each level of each column.

use std::iter;

use shrink_format::{ColumnInfo, DataType, Field, Info};
use shrink_table::Detected;

use super::{detected, level_bytes, line_end_name, source_name, type_name};
use crate::flags::character_name;
use crate::message::{MOST_PADDING, printable};
use crate::number;

pub(super) fn describe(info: &Info) -> String {
    let schema = &info.schema;
    let mut facts = vec![("source", source_name(schema).to_owned())];
    if let Some(detected) = detected(info) {
        facts.extend(text_facts(&schema.fields, &detected));
    }
    for field in &schema.fields {
        if let DataType::Timestamp { zone: Some(zone), .. } = &field.data_type {
            facts.push(("zone", format!("{}: {zone}", field.name)));
        }
    }
    facts.push(("mode", schema.mode.to_string()));
    if let Some(layout) = &schema.layout {
        let order = if layout.fortran_order { ", Fortran order" } else { "" };
        facts.push(("shape", format!("{:?}{order}", layout.shape)));
    }
    let counts = [("rows", info.rows), ("chunks", info.chunks), ("bytes", info.bytes)];
    facts.extend(counts.map(|(label, count)| (label, count.to_string())));
    let facts: String = facts.iter().map(|(label, fact)| format!("{label:8}{}\n", printable(fact))).collect();
    facts + &levels(info)
}

/// How a text source was read.
fn text_facts(fields: &[Field], detected: &Detected) -> Vec<(&'static str, String)> {
    let mark = if detected.byte_order_mark { " with a byte-order mark" } else { "" };
    let [separator, decimal] = [detected.separator, detected.decimal_mark].map(character_name);
    let mut facts = vec![
        ("text", format!("{}{mark}, {} line ends", detected.encoding, line_end_name(detected))),
        ("cells", format!("separator {separator}, decimal {decimal}")),
        ("above", format!("header rows {}, title lines {}", detected.header_rows, detected.title_lines)),
    ];
    facts.extend(detected.times.iter().map(|(column, phrase)| ("time", format!("{}: {phrase}", fields[*column].name))));
    facts.extend(detected.remarks.iter().map(|remark| ("check", remark.clone())));
    facts
}

fn levels(info: &Info) -> String {
    let mut lines = vec![["column", "type", "level", "error", "bytes"].map(str::to_owned)];
    lines.extend(info.schema.fields.iter().zip(&info.columns).flat_map(|(field, column)| column_lines(field, column)));
    let width = |at: usize| lines.iter().map(|line| line[at].chars().count()).max().unwrap_or(0).min(MOST_PADDING);
    let [a, b, c, d, e] = std::array::from_fn(width);
    let aligned = |[name, data_type, level, error, bytes]: &[String; 5]| {
        format!("\n{name:a$}  {data_type:b$}  {level:c$}  {error:d$}  {bytes:>e$}")
    };
    lines.iter().map(aligned).collect()
}

fn column_lines(field: &Field, column: &ColumnInfo) -> Vec<[String; 5]> {
    let line = |level: &str, error: &str, bytes: u64| {
        [printable(&field.name), type_name(&field.data_type), level.to_owned(), error.to_owned(), bytes.to_string()]
    };
    if field.always_exact {
        return vec![line("exact", "0", level_bytes(column) + column.side_bytes)];
    }
    // A bound is shown in full, so that `-e` takes it.
    let names = iter::once("base".to_owned()).chain(field.bounds.iter().map(ToString::to_string));
    let levels = names.zip(iter::once(&column.base).chain(&column.layers));
    let mut lines: Vec<_> = levels.map(|(name, level)| line(&name, &number::error(level.error), level.bytes)).collect();
    if column.side_bytes > 0 {
        lines.push(line("spelling", "", column.side_bytes));
    }
    lines
}
