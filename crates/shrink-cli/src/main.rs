//! The `shrink` command.
//!
//! Each of the `commands` has its own arguments, and shares `flags` with others. `files` opens what they read and write.

mod commands;
mod failure;
mod files;
mod flags;
mod message;
mod number;
mod summary;

use std::process::ExitCode;

use clap::Parser;

/// It takes memory in huge pages, whereas faulting in small ones is a large part of a short run.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    files::survive_size_limit();
    match commands::run(commands::Args::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if failure::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            failure::report(&error);
            ExitCode::from(if failure::is_usage(&error) { 2 } else { 1 })
        }
    }
}
