//! Opening a file or bytes.

use std::fs::File;
use std::io::{self, Cursor};
use std::path::{Path, PathBuf};

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use shrink_format::Reader;

use crate::errors::{Result, to_python, to_python_naming};
use crate::threads;

#[derive(FromPyObject)]
pub(crate) struct Source<'py> {
    place: Place<'py>,
    max_decoded: Option<u64>,
}

#[derive(FromPyObject)]
enum Place<'py> {
    Bytes(PyReadonlyArray1<'py, u8>),
    Path(PathBuf),
}

impl Source<'_> {
    /// Runs `work` on a reader, without the GIL.
    pub(crate) fn read<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(Reader<'_>) -> Result<T> + Send,
    ) -> PyResult<T> {
        let max_decoded = self.max_decoded;
        let limited_work = |reader: Reader<'_>| match max_decoded {
            Some(bytes) => work(reader.limit(bytes)),
            None => work(reader),
        };
        match &self.place {
            Place::Bytes(array) => {
                let bytes = array.as_slice()?;
                threads::run(py, || limited_work(Reader::new(Cursor::new(bytes))?))?.map_err(to_python)
            }
            Place::Path(path) => threads::run(py, || limited_work(Reader::new(open(path)?)?))?
                .map_err(|error| to_python_naming(error, path)),
        }
    }
}

fn open(path: &Path) -> io::Result<File> {
    let file = File::open(path)?;
    // It waits for an append, which rewrites the end of the file. Not every file system has locks.
    let _ = file.lock_shared();
    Ok(file)
}
