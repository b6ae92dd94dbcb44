//! Times pco on the little-endian f64 of standard input, and prints the seconds to compress and to decompress.

use std::io::Read;

use anyhow::{Result, bail};
use xtask_pco::{Rounding, decode, timed};

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [step, most_runs] = &arguments[..] else { bail!("usage: xtask-pco STEP MOST_RUNS < VALUES") };
    let most_runs = most_runs.parse()?;
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes)?;
    let values: Vec<f64> = bytes.as_chunks().0.iter().copied().map(f64::from_le_bytes).collect();
    let rounding = Rounding::new(&values, step.parse()?);
    let (file, encode_seconds) = timed(most_runs, || rounding.encode(&values))?;
    let (_, decode_seconds) = timed(most_runs, || decode(&file))?;
    println!("{encode_seconds} {decode_seconds}");
    Ok(())
}
