//! `shrink compress`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use shrink_table::{Bounds, Mode, Options, Tolerance};

use super::EXTENSION;
use crate::input::{Input, is_standard};
use crate::output::Output;
use crate::report;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shrink compress data.csv                       Lossless, to data.csv.shrink
  shrink compress data.npy -e 0.01,0.001,0       Three layers, the last one exact
  shrink compress data.csv -e 0.1% -e temp=0.05  0.1% of each column's range, but 0.05 for temp")]
pub(crate) struct Compress {
    /// File to compress, or - for standard input
    input: PathBuf,
    /// File to write, or - for standard output [default: INPUT.shrink]
    #[arg(short, long)]
    output: Option<PathBuf>,
    /// Largest errors, one layer each: 0.01,0 or 0.1% or COLUMN=0.1; may repeat [default: lossless]
    #[arg(short, long, value_name = "BOUNDS", allow_hyphen_values = true)]
    error: Vec<Bounds>,
    /// How the layers are coded
    #[arg(long, default_value = "fast", value_parser = mode_parser())]
    mode: Mode,
    /// Largest error of the base, such as 0.5 or 5% [default: chosen from the data]
    #[arg(long, value_name = "BOUND", allow_hyphen_values = true)]
    base_error: Option<Tolerance>,
    /// Scale of the adaptive threshold's window, for --mode paper
    #[arg(long, allow_negative_numbers = true)]
    lambda: Option<f64>,
    /// Replace the output if it exists
    #[arg(short, long)]
    force: bool,
}

fn mode_parser() -> impl TypedValueParser<Value = Mode> {
    PossibleValuesParser::new(["fast", "best", "paper"]).map(|name| match name.as_str() {
        "best" => Mode::Best,
        "paper" => Mode::Paper,
        _ => Mode::Fast,
    })
}

pub(crate) fn run(args: Compress, quiet: bool) -> Result<String> {
    let input = Input::open(&args.input, quiet)?;
    let path = match args.output {
        Some(path) => path,
        None if is_standard(&args.input) => args.input,
        None => args.input.with_added_extension(EXTENSION),
    };
    let is_lossy_asked = !args.error.is_empty();
    let options = Options::default().mode(args.mode).base_error(args.base_error).lambda(args.lambda);
    let options = args.error.into_iter().fold(options, Options::bounds);
    Output { path: &path, force: args.force, is_text: false }.write(&input, |output| {
        let (contents, length) = input.seekable()?;
        let done = shrink_table::compress(contents, output, &options).context(input.name.clone())?;
        let notices: String = done.notices.iter().map(|notice| format!("; {}", report::printable(notice))).collect();
        Ok(format!("{}: {}{notices}", input.name, report::summary(length, &done.info, is_lossy_asked)))
    })
}
