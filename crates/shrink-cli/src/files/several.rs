//! Several inputs in one call, each of which succeeds or fails by itself.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};

use super::{check_inputs, is_standard};
use crate::failure::{self, Usage};
use crate::message::display;

/// Runs `job` on each input. A failure does not stop the others.
pub(crate) fn for_each(inputs: &[PathBuf], mut job: impl FnMut(&Path) -> Result<()>) -> Result<()> {
    if let [only] = inputs {
        return job(only);
    }
    check_inputs(inputs)?;
    let failures = inputs.iter().filter_map(|input| job(input).err()).inspect(failure::report).count();
    ensure!(failures == 0, "{failures} of {} files failed", inputs.len());
    Ok(())
}

/// Names the outputs of one call, so that none replaces an input or another output.
pub(crate) struct Outputs<'a> {
    asked: Option<&'a Path>,
    taken: HashSet<PathBuf>,
}

impl<'a> Outputs<'a> {
    /// `asked` is the value of `-o`: a file, or a folder for the files.
    pub(crate) fn new(inputs: &[PathBuf], asked: Option<&'a Path>) -> Result<Self> {
        let mut taken = HashSet::new();
        if inputs.len() > 1 {
            let fault = "with several inputs, -o must name a folder that exists";
            ensure!(asked.is_none_or(is_folder), Usage(fault.to_owned()));
            taken.extend(inputs.iter().filter_map(|input| input.canonicalize().ok()));
        }
        Ok(Self { asked, taken })
    }

    /// The file that `-o` names, if it names one.
    pub(crate) fn asked_file(&self) -> Option<&'a Path> {
        self.asked.filter(|path| !is_folder(path))
    }

    /// `default` gives the path to use without `-o`.
    pub(crate) fn path(&mut self, input: &Path, default: impl FnOnce() -> Result<PathBuf>) -> Result<PathBuf> {
        let path = match (self.asked_file(), self.asked) {
            (Some(file), _) => return Ok(file.to_owned()),
            (None, None) if is_standard(input) => return Ok(input.to_owned()),
            (None, Some(_)) if is_standard(input) => {
                bail!(Usage("standard input has no name: give -o a file".to_owned()))
            }
            (None, Some(folder)) => folder.join(default()?.file_name().unwrap_or_default()),
            (None, None) => default()?,
        };
        // The output of `-.shrink` is a file.
        let path = if is_standard(&path) { Path::new(".").join(path) } else { path };
        let is_free = shrink_ts::Output::from(&path).real_path().is_none_or(|real| self.taken.insert(real));
        ensure!(is_free, "{}: its output {} is another input or output of this call", display(input), display(&path));
        Ok(path)
    }
}

fn is_folder(path: &Path) -> bool {
    !is_standard(path) && path.is_dir()
}
