//! Development tasks, run as `cargo xtask TASK`.

mod ci;
mod sample;

use std::path::Path;
use std::process::ExitCode;

const USAGE: &str = "Usage: cargo xtask TASK

Tasks:
  ci      Check formatting, lints and documentation, then run the tests
  sample  Generate datasets/sample.csv";

fn main() -> anyhow::Result<ExitCode> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    match std::env::args().skip(1).collect::<Vec<_>>().join(" ").as_str() {
        "ci" => ci::run(&root)?,
        "sample" => sample::write(&root.join("datasets/sample.csv"))?,
        "-h" | "--help" => println!("{USAGE}"),
        _ => {
            eprintln!("{USAGE}");
            return Ok(ExitCode::from(2));
        }
    }
    Ok(ExitCode::SUCCESS)
}
