//! The `shrink` command.
//!
//! Each of the `commands` has its own arguments, and shares `flags` with others. `files` opens what they read and write.

mod commands;
mod failure;
mod files;
mod flags;
mod memory;
mod message;
mod number;
mod summary;

use std::process::ExitCode;

use clap::Parser;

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
