//! The command line. Each command's file has its arguments and what it does.

mod append;
mod compress;
mod decompress;
mod dry_run;
mod info;
mod manual;
mod plot;
mod rewrite;
mod stats;
mod verify;

use anyhow::Result;
use clap::{Parser, Subcommand};

use crate::flags::Global;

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
    #[command(flatten)]
    global: Global,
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

pub(crate) fn run(Args { command, global }: Args) -> Result<()> {
    if !matches!(command, Command::Info(_) | Command::Completions(_) | Command::Man) {
        global.start_threads()?;
    }
    match command {
        Command::Compress(args) => compress::run(args, &global),
        Command::Decompress(args) => decompress::run(args, &global),
        Command::Info(args) => info::run(args, &global),
        Command::Verify(args) => verify::run(args, &global),
        Command::Stats(args) => stats::run(args, &global),
        Command::Plot(args) => plot::run(args, &global),
        Command::Trim(args) => rewrite::trim(args, &global),
        Command::Split(args) => rewrite::split(args, &global),
        Command::Join(args) => rewrite::join(args, &global),
        Command::Append(args) => append::append(args, &global),
        Command::Repack(args) => append::repack(args, &global),
        Command::Completions(args) => manual::completions(args),
        Command::Man => manual::man(),
    }
}
