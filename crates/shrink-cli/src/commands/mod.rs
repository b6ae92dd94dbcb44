//! The command line. Each command's file has its arguments and what it does.

mod compress;
mod decompress;
pub(crate) mod dialect;
mod info;
mod jobs;
mod verify;

use std::num::NonZeroUsize;

use anyhow::{Context, Result};
use clap::{Parser, Subcommand};
use shrink_table::Level;

/// Compresses time series in CSV, Parquet and .npy files, exactly or within error bounds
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
    command: Command,
    /// Number of threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", display_order = 100)]
    threads: Option<NonZeroUsize>,
    /// Show no progress and no summary
    #[arg(short, long, global = true, display_order = 100)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Compress CSV, Parquet, .npy or raw files, gzipped or not
    Compress(compress::Compress),
    /// Write the original again, at any accuracy that the file holds
    Decompress(decompress::Decompress),
    /// Show columns, bounds, achieved errors and sizes
    Info(info::Info),
    /// Check a file's checksums and, given the original, every bound
    Verify(verify::Verify),
}

const EXTENSION: &str = "shrink";

pub(crate) fn run(Args { command, threads, quiet }: Args) -> Result<()> {
    if let Some(threads) = threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads.get()).build_global().context("cannot start threads")?;
    }
    match command {
        Command::Compress(args) => compress::run(args, quiet),
        Command::Verify(args) => verify::run(args, quiet),
        Command::Decompress(args) => decompress::run(args, quiet),
        Command::Info(args) => info::run(args),
    }
}

fn parse_level(text: &str) -> Result<Level, &'static str> {
    match text {
        "base" => Ok(Level::Base),
        _ => text.parse().map(Level::Within).map_err(|_| "give \"base\" or a finite number, zero or more"),
    }
}
