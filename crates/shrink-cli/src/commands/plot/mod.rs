//! `shrink plot`.

mod chart;
mod panel;

use std::path::PathBuf;

use anyhow::{Result, bail};
use shrink_ts::{LevelChoice, Overview};

use crate::failure::Usage;
use crate::files::{Input, Output, extension, is_standard};
use crate::flags::{Fills, Global, Select};
use crate::message::{display, warn};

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
    #[command(flatten)]
    fills: Fills,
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
    let mut file = input.compressed()?;
    let mut query = args.select.query(file.schema(), global);
    query.levels = args.error;
    query.by = args.by;
    args.fills.apply(&mut query);
    let output = Output { path: &args.output, force: args.force, is_text: kind != "png" };
    let overview = output.write(&[&input], |output| {
        let overview = file.overview(&query)?;
        let title = args.input.file_name().map(|name| name.to_string_lossy()).unwrap_or_default();
        output.write_all(&render(&chart::plot(&overview, file.schema(), &title).to_svg())?)?;
        Ok(overview)
    })?;
    // Its progress bar has to be gone before anything is said.
    drop(file);
    overview.subject.messages.iter().for_each(|notice| warn(&input.name, notice));
    global.inform(format_args!("{}: plotted {} rows{}", input.name, overview.rows, left_out(&overview)));
    Ok(())
}

fn left_out(overview: &Overview) -> String {
    let shown = overview.subject.columns.len();
    let mut clauses = String::new();
    if overview.columns_left_out > 0 {
        clauses +=
            &format!("; these are the first {shown} of {} columns: see --columns", shown + overview.columns_left_out);
    }
    if overview.are_keys_left_out {
        clauses += "; only the first keys have room: see --where";
    }
    clauses
}
