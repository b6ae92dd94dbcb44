//! Development tasks, run as `cargo xtask TASK`.

mod arm64;
mod ci;
mod cycles;
mod evaluation;
mod process;
mod sample;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

const USAGE: &str = "Usage: cargo xtask TASK

Tasks:
  ci       Check formatting, lints and documentation, then run the tests, and the next two
  cycles   Check that no modules of a crate import each other, or from a floor above their own
  arm64    Check under QEMU that 64-bit ARM reads and writes the same bits
  eval     Run the paper's evaluation; `eval --help` lists its options
  results  Measure the figures of docs/results.md and the README; `results --help` lists its options
  sample   Generate datasets/sample.csv";

fn main() -> anyhow::Result<ExitCode> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    match arguments.split_first().map(|(task, options)| (task.to_str(), options)) {
        Some((Some("ci"), [])) => ci::run(&root)?,
        Some((Some("cycles"), [])) => cycles::check(&root).and_then(|()| cycles::check_floors(&root))?,
        Some((Some("arm64"), [])) => arm64::check(&root, &arm64::Toolchain::find(&arm64::cache(&root))?)?,
        Some((Some(task @ ("eval" | "results")), options)) => return evaluation::run(&root, task, options),
        Some((Some("sample"), [])) => sample::write(&root.join("datasets/sample.csv"))?,
        Some((Some("-h" | "--help"), [])) => println!("{USAGE}"),
        _ => {
            eprintln!("{USAGE}");
            return Ok(ExitCode::from(2));
        }
    }
    Ok(ExitCode::SUCCESS)
}
