//! The checks that every change must pass.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, iter};

use anyhow::{Context, Result, ensure};

const REQUIREMENTS: &str = ".ci/requirements.txt";

/// Cheapest first. `python` is that of the checks' own environment.
const CHECKS: [&str; 11] = [
    "cargo fmt --all --check",
    "python -m ruff format --check",
    "python -m ruff check",
    "python -m mypy",
    "cargo clippy --workspace --all-targets --features shrink-residual/bench,shrink-python/python --locked -- --deny warnings",
    // The whole workspace turns Parquet on, so this is the only build without it.
    "cargo clippy --package shrink-table --locked -- --deny warnings",
    "cargo doc --workspace --no-deps --locked",
    // It also builds the command that the Python tests run.
    "cargo test --workspace --locked",
    "python -m pip install --quiet --no-build-isolation --no-deps --force-reinstall ./crates/shrink-python",
    "python -m mypy.stubtest --mypy-config-file pyproject.toml shrink._native",
    "python -m pytest --quiet",
];

pub(crate) fn run(root: &Path) -> Result<()> {
    crate::cycles::check(root)?;
    let target = root.join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()));
    let programs = python_environment(root, &target.join("python"))?;
    let path = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths(iter::once(programs.clone()).chain(env::split_paths(&path)))?;
    for check in CHECKS {
        let (name, arguments) = check.split_once(' ').context("a check has arguments")?;
        let program = if name == "python" { programs.join(name) } else { env!("CARGO").into() };
        let mut command = Command::new(program);
        command.args(arguments.split(' ')).current_dir(root).env("PATH", &path);
        command.env("RUSTDOCFLAGS", "--deny warnings").env("MATURIN_PEP517_ARGS", "--profile dev --locked");
        execute(check, command.env("SHRINK_BINARY", target.join("debug/shrink")))?;
    }
    Ok(())
}

/// Makes a virtual environment, unless it is there with today's requirements, and returns its folder of programs.
fn python_environment(root: &Path, folder: &Path) -> Result<PathBuf> {
    let programs = folder.join(if cfg!(windows) { "Scripts" } else { "bin" });
    let (wanted, installed) = (root.join(REQUIREMENTS), folder.join("requirements.txt"));
    if !programs.join("python").with_extension(env::consts::EXE_EXTENSION).exists()
        || fs::read(&installed).ok() != Some(fs::read(&wanted)?)
    {
        let python = env::var_os("PYTHON");
        let mut make = Command::new(python.as_deref().unwrap_or(OsStr::new("python3")));
        execute("python3 -m venv", make.args(["-m", "venv", "--clear"]).arg(folder))?;
        let mut install = Command::new(programs.join("python"));
        install.args(["-m", "pip", "install", "--quiet", "--no-compile", "--requirement"]).arg(&wanted);
        execute(&format!("python -m pip install --requirement {REQUIREMENTS}"), &mut install)?;
        fs::copy(wanted, installed)?;
    }
    Ok(programs)
}

fn execute(shown: &str, command: &mut Command) -> Result<()> {
    eprintln!("$ {shown}");
    let status = command.status().with_context(|| format!("cannot start `{shown}`"))?;
    ensure!(status.success(), "`{shown}` failed");
    Ok(())
}
