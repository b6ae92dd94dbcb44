//! Starts the evaluation. It is a package of its own, so that the other tasks need not build its dependencies.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};

pub(crate) fn run(root: &Path, options: &[OsString]) -> Result<ExitCode> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--release", "--package", "xtask-eval", "--manifest-path"]).arg(root.join("Cargo.toml"));
    if options.iter().any(|option| option == "--sz3") {
        cargo.args(["--features", "sz3"]);
    }
    let status = cargo.arg("--").args(options).status().context("cannot start cargo")?;
    Ok(status.code().and_then(|code| u8::try_from(code).ok()).map_or(ExitCode::FAILURE, ExitCode::from))
}
