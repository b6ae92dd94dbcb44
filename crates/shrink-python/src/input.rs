//! A user's file, or an array in the guise of one.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffers::Joined;
use crate::errors::{naming, to_python};
use crate::threads::Interruption;

pub(crate) trait Contents: Read + Seek + Send {}
impl<T: Read + Seek + Send> Contents for T {}

#[derive(FromPyObject)]
pub(crate) enum Input<'py> {
    Bytes(PyReadonlyArray1<'py, u8>),
    /// The header and the values of a `.npy` file.
    Npy(Bound<'py, PyBytes>, PyReadonlyArray1<'py, u8>),
    Path(PathBuf),
}

/// Whether Python made this file of an input that is not on the disk. It has given it no more than this name.
fn is_copy(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name == ".shrink-copy")
}

impl Input<'_> {
    /// The user's own file, if this is one.
    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Self::Path(path) if !is_copy(path) => Some(path),
            _ => None,
        }
    }

    pub(crate) fn name(&self) -> Option<String> {
        self.path().map(|path| path.to_string_lossy().into_owned())
    }

    pub(crate) fn open(&self, py: Python<'_>) -> PyResult<Box<dyn Contents + '_>> {
        let interruption = Interruption::current(py);
        Ok(match self {
            Self::Bytes(bytes) => Box::new(interruption.guard(Joined::new(&[], bytes.as_slice()?))),
            Self::Npy(header, values) => {
                Box::new(interruption.guard(Joined::new(header.as_bytes(), values.as_slice()?)))
            }
            Self::Path(path) => {
                let file = File::open(path).map_err(|error| to_python(naming(path, error).into()))?;
                Box::new(interruption.guard(file))
            }
        })
    }
}
