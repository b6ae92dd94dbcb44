//! The command line. Each command's file has its arguments and what it does.

mod append;
mod compress;
mod decompress;
pub(crate) mod dialect;
mod info;
mod jobs;
mod manual;
mod plot;
mod rewrite;
mod salvage;
mod selection;
mod stats;
mod verify;

use std::io::{self, Write};
use std::num::NonZeroUsize;

use anyhow::{Context, Result};
use clap::{Parser, Subcommand};
use shrink_table::Level;

use crate::limit;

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
    /// Most bytes that one chunk may decode to, such as 4G [default: 192M plus 1024 times its size]
    #[arg(long, global = true, value_name = "SIZE", display_order = 100, value_parser = limit::parse)]
    max_decoded: Option<u64>,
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
    /// Show counts, extremes and means, or the stretches beyond a threshold, with little decoding
    Stats(stats::Stats),
    /// Draw columns with their error bands, as SVG or PNG
    Plot(plot::Plot),
    /// Copy a file without its finer layers
    Trim(rewrite::Trim),
    /// Write a file's base and its layers to two files
    Split(rewrite::Split),
    /// Restore a file from the two that split wrote
    Join(rewrite::Join),
    /// Add rows to a compressed file
    Append(append::Append),
    /// Make the rows that were last appended compact
    Repack(append::Repack),
    /// Print a script that completes commands in a shell
    Completions(manual::Completions),
    /// Print the man page
    #[command(after_help = "Example:\n  shrink man | man -l -")]
    Man,
}

const EXTENSION: &str = "shrink";

pub(crate) fn run(Args { command, threads, max_decoded, quiet }: Args) -> Result<()> {
    max_decoded.into_iter().for_each(limit::set);
    if let Some(threads) = threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads.get()).build_global().context("cannot start threads")?;
    }
    let summarise = |line: String| if quiet { Ok(()) } else { Ok(writeln!(io::stderr(), "{line}")?) };
    match command {
        Command::Compress(args) => compress::run(args, quiet),
        Command::Verify(args) => verify::run(args, quiet),
        Command::Decompress(args) => decompress::run(args, quiet),
        Command::Info(args) => info::run(args),
        Command::Stats(args) => stats::run(args, quiet),
        Command::Plot(args) => summarise(plot::run(args, quiet)?),
        Command::Trim(args) => summarise(rewrite::trim(args, quiet)?),
        Command::Split(args) => summarise(rewrite::split(args, quiet)?),
        Command::Join(args) => summarise(rewrite::join(args, quiet)?),
        Command::Append(args) => summarise(append::append(args, quiet)?),
        Command::Repack(args) => summarise(append::repack(args)?),
        Command::Completions(args) => manual::completions(args),
        Command::Man => manual::man(),
    }
}

fn parse_level(text: &str) -> Result<Level, &'static str> {
    match text {
        "base" => Ok(Level::Base),
        "finest" => Ok(Level::Finest),
        _ => text.parse().map(Level::Within).map_err(|_| "give \"base\", \"finest\" or a finite number, zero or more"),
    }
}
