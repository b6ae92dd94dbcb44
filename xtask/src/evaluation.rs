//! Builds and starts the measurements. They are a package of their own, so that other tasks need not build the rivals.

use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};

use crate::process::{cargo, execute, program_in, target_folder};

/// What pco's README asks for. SHRINK is built as it ships, and finds its instruction set at run time.
const PCO_FLAGS: &str = "-C target-feature=+bmi1,+bmi2,+lzcnt,+avx2";
/// With these, glibc keeps freed memory, so that no coder's time includes page faults that its next run would not have.
const KEEP_MEMORY: [(&str, usize); 2] = [("MALLOC_TRIM_THRESHOLD_", 1 << 30), ("MALLOC_MMAP_THRESHOLD_", 1 << 25)];

/// `task` is `eval` or `results`.
pub(crate) fn run(root: &Path, task: &str, options: &[OsString]) -> Result<ExitCode> {
    let target = target_folder(root);
    let has_option = |names: &[&str]| options.iter().any(|option| names.iter().any(|name| option == name));
    let features = if has_option(&["--sz3"]) { " --features sz3" } else { "" };
    build(root, &format!("build --locked --release --package xtask-eval{features}"))?;
    let mut command = Command::new(program_in(&target.join("release"), "xtask-eval"));
    command.arg(task).args(options).envs(KEEP_MEMORY.map(|(name, bytes)| (name, bytes.to_string())));
    if !has_option(&["-h", "--help"]) {
        if task == "results" {
            // On its own, so that it has the features that a user's build has.
            build(root, "build --locked --release --package shrink-cli")?;
            command.env("SHRINK_BINARY", program_in(&target.join("release"), "shrink"));
        }
        if has_pco_features() {
            let arguments = "build --locked --release --package xtask-pco";
            let mut cargo = cargo(root, arguments);
            cargo.arg("--target-dir").arg(target.join("pco")).env("RUSTFLAGS", PCO_FLAGS);
            execute(&format!("RUSTFLAGS='{PCO_FLAGS}' cargo {arguments}"), &mut cargo)?;
            command.env("PCO_BINARY", program_in(&target.join("pco/release"), "xtask-pco"));
        }
    }
    let status = command.status().context("cannot start the evaluation")?;
    Ok(status.code().and_then(|code| u8::try_from(code).ok()).map_or(ExitCode::FAILURE, ExitCode::from))
}

fn build(root: &Path, arguments: &str) -> Result<()> {
    execute(&format!("cargo {arguments}"), &mut cargo(root, arguments))
}

#[cfg(target_arch = "x86_64")]
fn has_pco_features() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
}

#[cfg(not(target_arch = "x86_64"))]
fn has_pco_features() -> bool {
    false
}
