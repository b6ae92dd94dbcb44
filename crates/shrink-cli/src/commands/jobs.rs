//! Commands that take several files, each of which succeeds or fails by itself.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use crate::Usage;
use crate::input::{display, is_standard};

/// Runs `job` on each input, and prints the lines that it returns. A failure does not stop the other inputs.
pub(super) fn for_each(inputs: &[PathBuf], mut job: impl FnMut(&Path) -> Result<Vec<String>>) -> Result<()> {
    let mut failures = 0;
    for input in inputs {
        let lines = match job(input) {
            Err(error) if inputs.len() > 1 => {
                failures += 1;
                vec![format!("error: {error:#}")]
            }
            outcome => outcome?,
        };
        lines.iter().try_for_each(|line| writeln!(io::stderr(), "{line}"))?;
    }
    ensure!(failures == 0, "{failures} of {} files failed", inputs.len());
    Ok(())
}

/// Names the outputs of one call, so that none replaces an input or another output.
pub(super) struct Outputs<'a> {
    asked: Option<&'a Path>,
    taken: HashSet<PathBuf>,
}

impl<'a> Outputs<'a> {
    /// `asked` is the value of `-o`: a file, or a folder for the files.
    pub(super) fn new(inputs: &[PathBuf], asked: Option<&'a Path>) -> Result<Self> {
        let mut taken = HashSet::new();
        if inputs.len() > 1 {
            let fault = "with several inputs, -o must name a folder that exists";
            ensure!(asked.is_none_or(is_folder), Usage(fault.to_owned()));
            taken.extend(inputs.iter().filter_map(|input| input.canonicalize().ok()));
        }
        Ok(Self { asked, taken })
    }

    /// The file that `-o` names, if it names one.
    pub(super) fn asked_file(&self) -> Option<&'a Path> {
        self.asked.filter(|path| !is_folder(path))
    }

    /// `default` gives the path to use without `-o`.
    pub(super) fn path(&mut self, input: &Path, default: impl FnOnce() -> Result<PathBuf>) -> Result<PathBuf> {
        let path = match (self.asked_file(), self.asked) {
            (Some(file), _) => return Ok(file.to_owned()),
            (None, None) if is_standard(input) => return Ok(input.to_owned()),
            (None, Some(_)) if is_standard(input) => {
                bail!(Usage("standard input has no name: give -o a file".to_owned()))
            }
            (None, Some(folder)) => folder.join(default()?.file_name().unwrap_or_default()),
            (None, None) => default()?,
        };
        let in_real_folder =
            || Some(std::path::absolute(&path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
        let is_free = path.canonicalize().ok().or_else(in_real_folder).is_none_or(|real| self.taken.insert(real));
        ensure!(is_free, "{}: its output {} is another input or output of this call", display(input), display(&path));
        Ok(path)
    }
}

fn is_folder(path: &Path) -> bool {
    !is_standard(path) && path.is_dir()
}
