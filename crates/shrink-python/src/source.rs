//! Opening a compressed file: a path, bytes, or byte ranges that Python fetches.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::ops::Range;
use std::path::{Path, PathBuf};

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use shrink_format::{RangeSource, Reader};

use crate::errors::{Result, to_python_naming};
use crate::threads::{self, Interruption};

#[derive(FromPyObject)]
pub(crate) struct Source<'py> {
    place: Place<'py>,
    max_decoded: Option<u64>,
    salvage: bool,
}

#[derive(FromPyObject)]
enum Place<'py> {
    Bytes(PyReadonlyArray1<'py, u8>),
    Path(PathBuf),
    /// An object with a `name`, and the methods `size` and `fetch`.
    Ranges(Bound<'py, PyAny>),
}

impl Source<'_> {
    pub(crate) fn path(&self) -> Option<&Path> {
        if let Place::Path(path) = &self.place { Some(path) } else { None }
    }

    /// Runs `work` on a reader, without the GIL.
    pub(crate) fn read<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(Reader<'_>) -> Result<T> + Send,
    ) -> PyResult<T> {
        let &Self { max_decoded, salvage, .. } = self;
        let interruption = Interruption::current(py);
        let limited_work = |reader: Reader<'_>| match max_decoded {
            Some(bytes) => work(reader.limit(bytes)),
            None => work(reader),
        };
        match &self.place {
            Place::Bytes(array) => {
                let bytes = interruption.guard(Cursor::new(array.as_slice()?));
                threads::run(py, || limited_work(start(bytes, salvage)?))?
                    .map_err(|error| to_python_naming(error, None))
            }
            Place::Path(path) => threads::run(py, || limited_work(start(interruption.guard(open(path)?), salvage)?))?
                .map_err(|error| to_python_naming(error, Some(&path.to_string_lossy()))),
            Place::Ranges(object) => {
                let name: String = object.getattr("name")?.extract()?;
                let ranges = Ranges { object: object.as_unbound(), interruption };
                threads::run(py, || limited_work(Reader::from_ranges(ranges)?))?
                    .map_err(|error| to_python_naming(error, Some(&name)))
            }
        }
    }
}

fn start<'a>(file: impl Read + Seek + Send + 'a, salvage: bool) -> Result<Reader<'a>> {
    Ok(if salvage { Reader::salvage(file)? } else { Reader::new(file)? })
}

fn open(path: &Path) -> io::Result<File> {
    let file = File::open(path)?;
    // It waits for an append, which rewrites the end of the file. Not every file system has locks.
    let _ = file.lock_shared();
    Ok(file)
}

/// A sentence for each thing that a salvaging reader could not give.
pub(crate) fn losses(reader: &Reader<'_>) -> Vec<String> {
    reader.losses().iter().map(|loss| shrink_table::describe_loss(loss, reader.schema())).collect()
}

struct Ranges<'a> {
    object: &'a Py<PyAny>,
    interruption: Interruption,
}

impl RangeSource for Ranges<'_> {
    fn size(&mut self) -> io::Result<u64> {
        Python::attach(|py| self.object.call_method0(py, "size")?.extract::<u64>(py)).map_err(io::Error::other)
    }

    fn fetch(&mut self, range: Range<u64>) -> io::Result<Vec<u8>> {
        self.interruption.check()?;
        let fetch = |py: Python<'_>| -> PyResult<Vec<u8>> {
            let bytes = self.object.bind(py).call_method1("fetch", (range.start, range.end))?;
            Ok(bytes.cast_into::<PyBytes>()?.as_bytes().to_vec())
        };
        Python::attach(fetch).map_err(io::Error::other)
    }
}
