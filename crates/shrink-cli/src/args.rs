//! The command line and its help.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Parser, Subcommand};
use shrink_table::{Bounds, Level, Mode, Tolerance};

/// Compresses time series in CSV and .npy files, exactly or within error bounds
#[derive(Parser)]
#[command(
    name = "shrink",
    version,
    after_help = "\
Examples:
  shrink compress data.csv -e 0.01,0               Write data.csv.shrink with a coarse and an exact layer
  shrink decompress data.csv.shrink -o copy.csv    Get the same bytes back
  shrink info data.csv.shrink                      See what is inside"
)]
pub(crate) struct Args {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Number of threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", display_order = 100)]
    pub(crate) threads: Option<NonZeroUsize>,
    /// Show no progress and no summary
    #[arg(short, long, global = true, display_order = 100)]
    pub(crate) quiet: bool,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Compress a CSV or .npy file, gzipped or not
    Compress(Compress),
    /// Write the original again, at any accuracy that the file holds
    Decompress(Decompress),
    /// Show columns, bounds, achieved errors and sizes
    Info(Info),
    /// Check a file's checksums and, given the original, every bound
    Verify(Verify),
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shrink compress data.csv                       Lossless, to data.csv.shrink
  shrink compress data.npy -e 0.01,0.001,0       Three layers, the last one exact
  shrink compress data.csv -e 0.1% -e temp=0.05  0.1% of each column's range, but 0.05 for temp")]
pub(crate) struct Compress {
    /// File to compress, or - for standard input
    pub(crate) input: PathBuf,
    /// File to write, or - for standard output [default: INPUT.shrink]
    #[arg(short, long)]
    pub(crate) output: Option<PathBuf>,
    /// Largest errors, one layer each: 0.01,0 or 0.1% or COLUMN=0.1; may repeat [default: lossless]
    #[arg(short, long, value_name = "BOUNDS", allow_hyphen_values = true)]
    pub(crate) error: Vec<Bounds>,
    /// How the layers are coded
    #[arg(long, default_value = "fast", value_parser = mode_parser())]
    pub(crate) mode: Mode,
    /// Largest error of the base, such as 0.5 or 5% [default: chosen from the data]
    #[arg(long, value_name = "BOUND", allow_hyphen_values = true)]
    pub(crate) base_error: Option<Tolerance>,
    /// Scale of the adaptive threshold's window, for --mode paper
    #[arg(long, allow_negative_numbers = true)]
    pub(crate) lambda: Option<f64>,
    /// Replace the output if it exists
    #[arg(short, long)]
    pub(crate) force: bool,
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  shrink decompress data.csv.shrink                          The finest layer, to data.csv
  shrink decompress data.npy.shrink -e 0.01 -o coarse.npy    Only the layers needed for 0.01
  shrink decompress data.csv.shrink -e base -o -             The base alone, to standard output")]
pub(crate) struct Decompress {
    /// File to decompress, or - for standard input
    pub(crate) input: PathBuf,
    /// File to write, gzipped if it ends in .gz, or - for standard output [default: INPUT without .shrink]
    #[arg(short, long)]
    pub(crate) output: Option<PathBuf>,
    /// Largest error to accept, or "base" [default: the finest layer]
    #[arg(short, long, value_name = "BOUND", allow_hyphen_values = true, value_parser = parse_level)]
    pub(crate) error: Option<Level>,
    /// Replace the output if it exists
    #[arg(short, long)]
    pub(crate) force: bool,
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  shrink info data.csv.shrink --json")]
pub(crate) struct Info {
    /// Compressed file, or - for standard input
    pub(crate) input: PathBuf,
    /// Print JSON
    #[arg(long)]
    pub(crate) json: bool,
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  shrink verify data.csv.shrink --against data.csv")]
pub(crate) struct Verify {
    /// Compressed file, or - for standard input
    pub(crate) input: PathBuf,
    /// Also compare every value, at every layer, with this file
    #[arg(long, value_name = "ORIGINAL")]
    pub(crate) against: Option<PathBuf>,
}

fn mode_parser() -> impl TypedValueParser<Value = Mode> {
    PossibleValuesParser::new(["fast", "best", "paper"]).map(|name| match name.as_str() {
        "best" => Mode::Best,
        "paper" => Mode::Paper,
        _ => Mode::Fast,
    })
}

fn parse_level(text: &str) -> Result<Level, &'static str> {
    match text {
        "base" => Ok(Level::Base),
        _ => text.parse().map(Level::Within).map_err(|_| "give \"base\" or a finite number, zero or more"),
    }
}
