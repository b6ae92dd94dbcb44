//! The checks that every change must pass.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// Cheapest first.
const CHECKS: [&str; 4] = [
    "fmt --all --check",
    "clippy --workspace --all-targets --locked -- --deny warnings",
    "doc --workspace --no-deps --locked",
    "test --workspace --locked",
];

pub(crate) fn run(root: &Path) -> Result<()> {
    for check in CHECKS {
        eprintln!("$ cargo {check}");
        let status = Command::new(env!("CARGO"))
            .args(check.split(' '))
            .env("RUSTDOCFLAGS", "--deny warnings")
            .current_dir(root)
            .status()
            .context("cannot start cargo")?;
        ensure!(status.success(), "`cargo {check}` failed");
    }
    Ok(())
}
