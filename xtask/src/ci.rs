//! The checks that every change must pass.

use std::ffi::OsStr;
use std::path::Path;
use std::process::Command;
use std::{env, fs, iter, thread};

use anyhow::{Context, Result};

use crate::arm64::{self, Toolchain};
use crate::cycles;
use crate::process::{execute, output, program_in, target_folder};

const REQUIREMENTS: &str = ".ci/requirements.txt";

const RUST_LINTS: [&str; 4] = [
    "cargo fmt --all --check",
    "cargo clippy --workspace --all-targets --features shrink-residual/bench,shrink-python/python --locked -- --deny warnings",
    // The whole workspace turns Parquet on, so this is the only build without it.
    "cargo clippy --package shrink-table --package shrink-ts --locked -- --deny warnings",
    "cargo doc --workspace --no-deps --locked",
];
/// `python` is that of the checks' own environment.
const PYTHON_LINTS: [&str; 3] = ["python -m ruff format --check", "python -m ruff check", "python -m mypy"];
/// It also builds the command that the Python tests run.
const RUST_TESTS: &str = "cargo test --workspace --locked";
const PYTHON_TESTS: [&str; 3] = [
    "python -m pip install --quiet --no-build-isolation --no-deps --force-reinstall ./crates/shrink-python",
    "python -m mypy.stubtest --mypy-config-file pyproject.toml shrink._native",
    "python -m pytest --quiet",
];

pub(crate) fn run(root: &Path) -> Result<()> {
    let target = target_folder(root);
    let programs = target.join("python").join(if cfg!(windows) { "Scripts" } else { "bin" });
    let path = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths(iter::once(programs.clone()).chain(env::split_paths(&path)))?;
    let check = |check: &str| {
        let (name, arguments) = check.split_once(' ').context("a check has arguments")?;
        let program = if name == "python" { programs.join(name) } else { env!("CARGO").into() };
        let mut command = Command::new(program);
        command.args(arguments.split(' ')).current_dir(root).env("PATH", &path);
        command.env("RUSTDOCFLAGS", "--deny warnings").env("MATURIN_PEP517_ARGS", "--profile dev --locked");
        execute(check, command.env("SHRINK_BINARY", target.join("debug/shrink")))
    };

    cycles::check(root)?;
    cycles::check_floors(root)?;
    // The downloads wait for the network, so they run beside the lints, which wait for the processor.
    let (python, toolchain) = thread::scope(|scope| {
        let python = scope.spawn(|| make_python_environment(root, &programs));
        let toolchain = scope.spawn(|| Toolchain::find(&arm64::cache(root)));
        RUST_LINTS.into_iter().try_for_each(check)?;
        let reason = "a download returns its errors";
        anyhow::Ok((python.join().expect(reason), toolchain.join().expect(reason)))
    })?;
    python?;
    PYTHON_LINTS.into_iter().try_for_each(check)?;
    // The ignored tests need real data, or the compressors that are measured on it.
    let has_data = env::var_os("SHRINK_DATA_DIR").is_some();
    check(&format!("{RUST_TESTS}{}", if has_data { " -- --include-ignored" } else { "" }))?;
    // Each of these two keeps about one core busy.
    thread::scope(|scope| {
        let on_arm = scope.spawn(|| match toolchain {
            Ok(toolchain) => arm64::check(root, &toolchain),
            Err(reason) => {
                eprintln!("SKIPPED the check on ARM: {reason:#}");
                Ok(())
            }
        });
        PYTHON_TESTS.into_iter().try_for_each(check)?;
        on_arm.join().expect("the check returns its errors")
    })
}

/// Makes the virtual environment whose folder of programs is `programs`, unless it is there with today's requirements.
fn make_python_environment(root: &Path, programs: &Path) -> Result<()> {
    let folder = programs.parent().context("the programs are inside the environment")?;
    let wanted = root.join(REQUIREMENTS);
    let installed = folder.join("requirements.txt");
    if program_in(programs, "python").exists() && fs::read(&installed).ok() == Some(fs::read(&wanted)?) {
        return Ok(());
    }
    let python = env::var_os("PYTHON");
    let mut make = Command::new(python.as_deref().unwrap_or(OsStr::new("python3")));
    output(make.args(["-m", "venv", "--clear"]).arg(folder)).context("cannot make a virtual environment")?;
    let mut install = Command::new(programs.join("python"));
    install.args(["-m", "pip", "install", "--quiet", "--no-compile", "--requirement"]).arg(&wanted);
    output(&mut install).with_context(|| format!("cannot install {REQUIREMENTS}"))?;
    fs::copy(wanted, installed)?;
    Ok(())
}
