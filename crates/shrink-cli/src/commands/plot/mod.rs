//! `shrink plot`.

mod chart;
mod panel;

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use shrink_table::LevelChoice;
use shrink_table::query::check_values;

use self::chart::Chart;
use crate::failure::Usage;
use crate::files::{Input, Output, extension, is_standard};
use crate::flags::{Global, Select};
use crate::message::display;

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
    /// Level to draw, as for decompress [default: the finest layer]
    #[arg(short, long, value_name = "LEVEL", allow_hyphen_values = true)]
    error: Vec<LevelChoice>,
    #[command(flatten)]
    select: Select,
    /// A panel for each value of this column of text or integers [default: the file's key, if it has one]
    #[arg(long, value_name = "COLUMN")]
    by: Option<String>,
    /// Replace the output if it exists
    #[arg(short, long)]
    force: bool,
}

/// From SVG to the bytes of the output.
type Render = fn(&str) -> std::io::Result<Vec<u8>>;

pub(super) fn run(args: Plot, global: &Global) -> Result<()> {
    let kind = extension(&args.output);
    let render: Render = match kind.as_str() {
        #[cfg(feature = "png")]
        "png" => shrink_plot::to_png,
        #[cfg(not(feature = "png"))]
        "png" => bail!(Usage("this shrink was built without the png feature: name an output that ends in .svg".into())),
        _ if kind == "svg" || is_standard(&args.output) => |svg| Ok(svg.into()),
        _ => bail!(Usage(format!("{} does not end in .svg or .png", display(&args.output)))),
    };
    let input = Input::open(&args.input, global)?;
    let mut reader = input.seeking_reader()?;
    let schema = reader.schema().clone();
    let mut query = args.select.query(&schema, global);
    query.levels = args.error;
    query.by = args.by;
    let timeline = query.timeline(&schema)?;
    let by = query.key_column(&schema)?.or(schema.key);

    let time_columns = timeline.as_ref().map_or_else(Vec::new, |timeline| timeline.axis().columns());
    let mut columns = query.value_columns(&schema, &[&time_columns[..], by.as_slice()].concat())?;
    // The time is on the axis anyway.
    columns.retain(|&column| time_columns != [column]);
    check_values(&schema, &columns)?;
    let is_chosen = !query.columns.is_empty();
    let usage = format!("a plot takes 1 to {MOST_PANELS} columns of values");
    ensure!(!columns.is_empty() && (!is_chosen || columns.len() <= MOST_PANELS), Usage(usage));
    let most_panels = if query.keys.is_some() { MOST_PANELS } else { DEFAULT_PANELS };
    let most_panels = if is_chosen { most_panels.max(columns.len()) } else { most_panels };
    let mut hint = String::new();
    if !is_chosen && columns.len() > DEFAULT_PANELS {
        hint = format!("; these are the first {DEFAULT_PANELS} of {} columns: see --columns", columns.len());
        columns.truncate(DEFAULT_PANELS);
    }

    let selection = query.selection(&mut reader)?.columns(columns);
    let rows = query.rows.unwrap_or(0..u64::MAX);
    let chart =
        Output { path: &args.output, force: args.force, is_text: kind != "png" }.write(&[&input], |output| {
            let chart =
                Chart::read(&mut reader, &selection, rows, timeline, by, most_panels).context(input.name.clone())?;
            let title = args.input.file_name().map(|name| name.to_string_lossy()).unwrap_or_default();
            output.write_all(&render(&chart.to_plot(&title).to_svg())?)?;
            Ok(chart)
        })?;
    if chart.is_cut_short {
        hint += "; only the first keys have room: see --where";
    }
    global.inform(format_args!("{}: plotted {} rows{hint}", input.name, chart.rows));
    Ok(())
}
