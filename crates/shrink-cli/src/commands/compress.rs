//! `shrink compress`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use shrink_table::{Bounds, Dtype, Mode, Options, Tolerance};

use super::EXTENSION;
use super::jobs::{self, Outputs};
use crate::input::Input;
use crate::output::Output;
use crate::report;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shrink compress data.csv                       Lossless, to data.csv.shrink
  shrink compress data.npy -e 0.01,0.001,0       Three layers, the last one exact
  shrink compress data.csv -e 0.1% -e temp=0.05  0.1% of each column's range, but 0.05 for temp
  shrink compress *.parquet -o archive           Several files, into a folder
  shrink compress samples.bin --dtype i16x2      Raw numbers, in two interleaved columns")]
pub(crate) struct Compress {
    /// Files to compress, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// File or folder to write to, or - for standard output [default: INPUT.shrink]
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
    /// Read raw binary numbers: f32, f64, i8 to i64 or u8 to u64, as in i16, f64be, f32x3 or i64,f32
    #[arg(long, value_name = "TYPE")]
    dtype: Option<Dtype>,
    /// Replace the output if it exists
    #[arg(short, long)]
    force: bool,
    #[command(flatten)]
    text: super::dialect::Flags,
}

fn mode_parser() -> impl TypedValueParser<Value = Mode> {
    PossibleValuesParser::new(["fast", "best", "paper"]).map(|name| match name.as_str() {
        "best" => Mode::Best,
        "paper" => Mode::Paper,
        _ => Mode::Fast,
    })
}

pub(crate) fn run(args: Compress, quiet: bool) -> Result<()> {
    let is_lossy_asked = !args.error.is_empty();
    let options = Options::default().mode(args.mode).base_error(args.base_error).lambda(args.lambda).dtype(args.dtype);
    let options = options.dialect(args.text.dialect()?);
    let options = args.error.into_iter().fold(options, Options::bounds);
    let mut outputs = Outputs::new(&args.inputs, args.output.as_deref())?;
    jobs::for_each(&args.inputs, |source| {
        let input = Input::open(source, quiet)?;
        let path = outputs.path(source, || Ok(source.with_added_extension(EXTENSION)))?;
        let summary = Output { path: &path, force: args.force, is_text: false }.write(&input, |output| {
            let (contents, length) = input.seekable()?;
            let done = shrink_table::compress(contents, output, &options).context(input.name.clone())?;
            let notices: String =
                done.notices.iter().map(|notice| format!("; {}", report::printable(notice))).collect();
            Ok(format!("{}: {}{notices}", input.name, report::summary(length, &done.info, is_lossy_asked)))
        })?;
        Ok(Vec::from_iter((!quiet).then_some(summary)))
    })
}
