//! The files that commands read and write.

mod input;
mod output;
mod several;
mod signals;

use std::path::Path;

pub(crate) use self::input::{Input, Opening};
pub(crate) use self::output::Output;
pub(crate) use self::several::{Outputs, for_each};
pub(crate) use self::signals::survive_size_limit;
use crate::failure::Usage;

/// Of a compressed file.
pub(crate) const EXTENSION: &str = "shrink";

/// Whether the path stands for standard input or output.
pub(crate) fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Standard input can be read only once.
pub(crate) fn check_inputs(paths: &[impl AsRef<Path>]) -> Result<(), Usage> {
    if paths.iter().filter(|path| is_standard(path.as_ref())).count() > 1 {
        return Err(Usage("only one of the inputs can be standard input".to_owned()));
    }
    Ok(())
}

/// In lower case, and empty if there is none.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}
