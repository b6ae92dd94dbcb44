//! `shrink info`.

mod json;
mod table;

use std::path::PathBuf;

use anyhow::{Context, Result};
use shrink_format::{ColumnInfo, DataType, Info as FileInfo, Schema};
use shrink_table::{Detected, Format};

use crate::files::{Input, Output};
use crate::flags::Global;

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
    let info = input.reader()?.info().context(input.name.clone())?;
    let text = if args.json { format!("{:#}", json::describe(&info)) } else { table::describe(&info) };
    Output::report().write(&[&input], |output| Ok(writeln!(output, "{text}")?))
}

/// As `decompress --format` takes it.
fn source_name(schema: &Schema) -> &'static str {
    match Format::of(schema) {
        Ok(Format::Raw) => "raw",
        Ok(format) => format.extension(),
        Err(_) => "unknown",
    }
}

fn type_name(data_type: &DataType) -> String {
    match data_type {
        DataType::Timestamp { .. } => "timestamp".to_owned(),
        other => format!("{other:?}").to_lowercase(),
    }
}

/// A description that this version cannot read leaves the other figures worth showing.
fn detected(info: &FileInfo) -> Option<Detected> {
    Detected::of(&info.schema).ok().flatten()
}

fn line_end_name(detected: &Detected) -> String {
    detected.line_end.replace('\r', "CR").replace('\n', "LF")
}

/// Of the base and all layers.
fn level_bytes(column: &ColumnInfo) -> u64 {
    column.base.bytes + column.layers.iter().map(|layer| layer.bytes).sum::<u64>()
}
