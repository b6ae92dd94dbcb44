//! `shrink compress`.

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use indicatif::DecimalBytes;
use shrink_ts::{Bounds, Compressed, Dtype, Mode, Options, Tolerance};

use super::dry_run;
use crate::files::{self, EXTENSION, Input, Output, Outputs};
use crate::flags::{DialectFlags, Global};
use crate::message::{self, clauses};
use crate::summary::{accuracy, kept_exact};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shrink compress data.csv                       Lossless, to data.csv.shrink
  shrink compress data.npy -e 0.01,0.001,0       Three layers, the last one exact
  shrink compress data.csv -e 0.1% -e temp=0.05  0.1% of each column's range, but 0.05 for temp
  shrink compress flow.csv -e 0.1%each           0.1% of each value, for data that spans decades
  shrink compress data.csv -e 0.1% --dry-run     What each column is taken for, without writing
  shrink compress june.csv --like may.shrink     Read and bounded as an earlier file was
  shrink compress *.parquet -o archive           Several files, into a folder
  shrink compress samples.bin --dtype i16x2      Raw numbers, in two interleaved columns")]
pub(super) struct Compress {
    /// Files to compress, or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// File or folder to write to, or - for standard output [default: INPUT.shrink]
    #[arg(short, long)]
    output: Option<PathBuf>,
    /// Largest errors, one layer each: 0.01,0 or 0.1% or 0.1%each or COLUMN=0.1; may repeat [default: lossless]
    #[arg(short, long, value_name = "BOUNDS", allow_hyphen_values = true)]
    error: Vec<Bounds>,
    /// How layers are coded: best is smaller than fast and much slower; paper is the method as published [default: fast]
    #[arg(long, value_parser = mode_parser())]
    mode: Option<Mode>,
    /// Largest error of the base, such as 0.5 or 5% [default: chosen from the data]
    #[arg(long, value_name = "BOUND", allow_hyphen_values = true)]
    base_error: Option<Tolerance>,
    /// Scale of the adaptive threshold's window, for --mode paper
    #[arg(long, allow_negative_numbers = true)]
    lambda: Option<f64>,
    /// Do not look for fill values such as -9999, which stay exact and outside the range
    #[arg(long)]
    no_fills: bool,
    /// Column that tells which sensor a row belongs to [default: found from the rows]
    #[arg(long, value_name = "COLUMN")]
    key: Option<String>,
    /// Do not look for such a column
    #[arg(long, conflicts_with = "key")]
    no_key: bool,
    /// Do not look for the rows' time
    #[arg(long, conflicts_with = "time")]
    no_time: bool,
    /// Take all decisions and bounds from this compressed file; other flags go before them
    #[arg(long, value_name = "FILE")]
    like: Option<PathBuf>,
    /// Read raw binary numbers: f32, f64, i8 to i64 or u8 to u64, as in i16, f64be, f32x3 or i64,f32
    #[arg(long, value_name = "TYPE")]
    dtype: Option<Dtype>,
    /// Write nothing, and show how each column is read and bounded, and why
    #[arg(long)]
    dry_run: bool,
    /// Print the dry run as JSON
    #[arg(long, requires = "dry_run")]
    json: bool,
    /// Replace the output if it exists
    #[arg(short, long)]
    force: bool,
    #[command(flatten)]
    dialect: DialectFlags,
}

fn mode_parser() -> impl TypedValueParser<Value = Mode> {
    PossibleValuesParser::new(Mode::ALL.iter().map(|mode| mode.name())).try_map(|name| name.parse::<Mode>())
}

impl Compress {
    fn options(&self, global: &Global) -> Result<Options> {
        let mut options = Options::default().base_error(self.base_error).lambda(self.lambda);
        options = options.dtype(self.dtype.clone()).dialect(self.dialect.resolve()?).find_fills(!self.no_fills);
        options = self.mode.into_iter().fold(options, Options::mode);
        options = self.error.iter().cloned().fold(options, Options::bounds);
        if self.no_key || self.key.is_some() {
            options = options.key(self.key.as_deref());
        }
        if self.no_time {
            options = options.time(Vec::<String>::new());
        }
        let Some(earlier) = &self.like else { return Ok(options) };
        files::check_inputs(&self.inputs.iter().chain([earlier]).collect::<Vec<_>>())?;
        Ok(Input::open(earlier, global)?.without_progress().compressed()?.as_model_for(options)?)
    }
}

pub(super) fn run(args: Compress, global: &Global) -> Result<()> {
    let has_bounds = !args.error.is_empty() || args.like.is_some();
    let options = args.options(global)?;
    if args.dry_run {
        return files::for_each(&args.inputs, |source| {
            dry_run::run(&Input::open(source, global)?, &options, args.json)
        });
    }
    let mut outputs = Outputs::new(&args.inputs, args.output.as_deref())?;
    files::for_each(&args.inputs, |source| {
        let input = Input::open(source, global)?;
        let path = outputs.path(source, || Ok(source.with_added_extension(EXTENSION)))?;
        let output = Output { path: &path, force: args.force, is_text: false };
        let done = shrink_ts::compress(input.contents()?, output.for_same_data()?, &options)?;
        let exact = if has_bounds { kept_exact(&done.contents) } else { String::new() };
        global.inform(format_args!("{}: {}{exact}{}", input.name, summary(&done), clauses(&done.notices)));
        done.warnings.iter().for_each(|warning| message::warn(&input.name, warning));
        Ok(())
    })
}

fn summary(done: &Compressed) -> String {
    let (before, after) = (done.input_bytes.unwrap_or(0), done.contents.bytes);
    let ratio = before as f64 / after as f64;
    format!("{} -> {}, ratio {ratio:.2}, {}", DecimalBytes(before), DecimalBytes(after), accuracy(&done.contents))
}
