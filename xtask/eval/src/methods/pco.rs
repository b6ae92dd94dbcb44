//! pco's sizes come from this program's own copy. Its times come from a build with the CPU features that it asks for,
//! which `cargo xtask` makes where the processor has them.

use std::env;
use std::io::Write;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use xtask_pco::Rounding;

use super::wire::Header;

const OWN_BUILD: &str = "PCO_BINARY";

pub(super) fn rounding(values: &[f64], bound: f64) -> Result<Rounding> {
    Ok(Rounding::new(values, if bound == 0.0 { 0.0 } else { Header::new(values, bound)?.step() }))
}

pub(crate) fn has_own_build() -> bool {
    env::var_os(OWN_BUILD).is_some()
}

/// The seconds to compress and to decompress, if there is such a build.
pub(crate) fn time_own_build(values: &[f64], bound: f64, most_runs: usize) -> Result<Option<[f64; 2]>> {
    let Some(program) = env::var_os(OWN_BUILD) else { return Ok(None) };
    let mut command = Command::new(&program);
    command.arg(rounding(values, bound)?.step.to_string()).arg(most_runs.to_string());
    let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
    let mut child = child.with_context(|| format!("cannot start {}", program.display()))?;
    let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
    child.stdin.take().context("the input is a pipe")?.write_all(&bytes)?;
    let output = child.wait_with_output()?;
    ensure!(output.status.success(), "{} failed", program.display());
    let printed = String::from_utf8(output.stdout)?;
    let (encode, decode) = printed.trim_end().split_once(' ').context("pco printed no times")?;
    Ok(Some([encode.parse()?, decode.parse()?]))
}
