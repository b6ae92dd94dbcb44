//! Development tasks, run as `cargo xtask TASK`.

mod ci;
mod cycles;
mod evaluation;
mod sample;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

const USAGE: &str = "Usage: cargo xtask TASK

Tasks:
  ci      Check formatting, lints and documentation, then run the tests
  cycles  Check that no modules of a crate import each other; `ci` does so too
  eval    Run the paper's evaluation; `eval --help` lists its options
  sample  Generate datasets/sample.csv";

fn main() -> anyhow::Result<ExitCode> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    match arguments.split_first().map(|(task, options)| (task.to_str(), options)) {
        Some((Some("ci"), [])) => ci::run(&root)?,
        Some((Some("cycles"), [])) => cycles::check(&root)?,
        Some((Some("eval"), options)) => return evaluation::run(&root, options),
        Some((Some("sample"), [])) => sample::write(&root.join("datasets/sample.csv"))?,
        Some((Some("-h" | "--help"), [])) => println!("{USAGE}"),
        _ => {
            eprintln!("{USAGE}");
            return Ok(ExitCode::from(2));
        }
    }
    Ok(ExitCode::SUCCESS)
}
