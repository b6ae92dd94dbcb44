//! `shrink plot`.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use shrink_format::Level;

use crate::failure::Usage;
use crate::files::{Input, Output, extension, is_standard};
use crate::flags::{Global, Select, check_values, parse_level, value_columns};
use crate::message::display;
use crate::plot::{Chart, to_png};

const DEFAULT_PANELS: usize = 8;
const MOST_PANELS: usize = 64;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shrink plot data.csv.shrink -o data.png                          Each column in a panel
  shrink plot data.csv.shrink -e base --columns temp -o temp.svg   The base and its error band")]
pub(super) struct Plot {
    /// Compressed file, or - for standard input
    input: PathBuf,
    /// Picture to write, ending in .svg or .png, or - for SVG on standard output
    #[arg(short, long)]
    output: PathBuf,
    /// Largest error to accept, or "base" [default: the finest layer]
    #[arg(short, long, value_name = "BOUND", allow_hyphen_values = true, value_parser = parse_level)]
    error: Option<Level>,
    #[command(flatten)]
    select: Select,
    /// Replace the output if it exists
    #[arg(short, long)]
    force: bool,
}

pub(super) fn run(args: Plot, global: &Global) -> Result<()> {
    let is_png = match extension(&args.output).as_str() {
        "png" => true,
        "svg" => false,
        _ if is_standard(&args.output) => false,
        _ => bail!(Usage(format!("{} does not end in .svg or .png", display(&args.output)))),
    };
    let input = Input::open(&args.input, global)?;
    let mut reader = input.seeking_reader()?;
    let schema = reader.schema().clone();
    let (timeline, mut hint) = (args.select.timeline(&schema)?, String::new());
    let mut columns = match args.select.columns(&schema)? {
        Some(columns) => columns,
        None => {
            let all = value_columns(&schema)?;
            if all.len() > DEFAULT_PANELS {
                hint = format!("; these are the first {DEFAULT_PANELS} of {} columns: see --columns", all.len());
            }
            all.into_iter().take(DEFAULT_PANELS).collect()
        }
    };
    // The time is on the axis anyway.
    columns.retain(|&column| timeline.as_ref().is_none_or(|timeline| timeline.axis.column != column));
    check_values(&schema, &columns)?;
    ensure!(
        (1..=MOST_PANELS).contains(&columns.len()),
        Usage(format!("a plot takes 1 to {MOST_PANELS} columns of values"))
    );
    let selection = args.select.resolve(&schema, global)?.columns(columns).level(args.error.unwrap_or_default());
    let rows = Output { path: &args.output, force: args.force, is_text: !is_png }.write(&[&input], |output| {
        let chart = Chart::read(&mut reader, &selection, args.select.rows(), timeline).context(input.name.clone())?;
        let svg = chart.to_svg(&args.input.file_name().map(|name| name.to_string_lossy()).unwrap_or_default());
        output.write_all(&if is_png { to_png(&svg)? } else { svg.into_bytes() })?;
        Ok(chart.rows)
    })?;
    global.inform(format_args!("{}: plotted {rows} rows{hint}", input.name));
    Ok(())
}
