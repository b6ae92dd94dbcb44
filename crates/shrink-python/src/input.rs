//! A user's file, or an array in the guise of one.

use std::path::{Path, PathBuf};

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffers::Joined;
use crate::threads::Interruption;

#[derive(FromPyObject)]
pub(crate) enum Input<'py> {
    Bytes(PyReadonlyArray1<'py, u8>),
    /// The header and the values of a `.npy` file.
    Npy(Bound<'py, PyBytes>, PyReadonlyArray1<'py, u8>),
    Path(PathBuf),
}

/// A copy that Python has made of an input that is not on the disk has neither a name nor permissions worth passing on.
pub(crate) fn at_path(path: &Path) -> PyResult<shrink_ts::Input<'static>> {
    let is_copy = path.file_name().is_some_and(|name| name == ".shrink-copy");
    Ok(if is_copy { shrink_ts::Input::reader(std::fs::File::open(path)?) } else { path.into() })
}

impl Input<'_> {
    pub(crate) fn open(&self, py: Python<'_>) -> PyResult<shrink_ts::Input<'_>> {
        let input = match self {
            Self::Bytes(bytes) => shrink_ts::Input::reader(Joined::new(&[], bytes.as_slice()?)),
            Self::Npy(header, values) => shrink_ts::Input::reader(Joined::new(header.as_bytes(), values.as_slice()?)),
            Self::Path(path) => at_path(path)?,
        };
        Ok(Interruption::current(py).guard(input))
    }
}
