//! The `shrink` command.

mod commands;
mod input;
mod interrupt;
mod limit;
mod number;
mod output;
mod plot;
mod report;
mod time;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

/// A mistake in the arguments that shows only once the files are known.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Usage(String);

/// It takes memory in huge pages, whereas faulting in small ones is a large part of a short run.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let Err(error) = commands::run(commands::Args::parse()) else { return ExitCode::SUCCESS };
    let (io_error, is_usage) = match (error.downcast_ref(), error.downcast_ref()) {
        (Some(shrink_table::Error::Io(error)), _) | (_, Some(shrink_format::Error::Io(error))) => (Some(error), false),
        (Some(shrink_table::Error::Options(_)), _) => (None, true),
        _ => (error.downcast_ref::<io::Error>(), error.is::<Usage>()),
    };
    if io_error.is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    let format_error = match error.downcast_ref() {
        Some(shrink_table::Error::Format(error)) => Some(error),
        _ => error.downcast_ref(),
    };
    let advice = match format_error {
        Some(shrink_format::Error::TooLarge { .. }) => "; if you trust the file, raise that with --max-decoded",
        _ => "",
    };
    // If standard error is closed too, the exit status is all that is left.
    let _ = writeln!(io::stderr(), "error: {error:#}{advice}");
    ExitCode::from(if is_usage { 2 } else { 1 })
}
