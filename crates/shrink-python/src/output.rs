//! Writing to a path, or to a file object of Python's.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use shrink_ts::Output;

use crate::threads::Interruption;

/// Each call to a file object takes the GIL, so small writes are gathered up to this size.
const BUFFER_BYTES: usize = 1 << 18;

/// Where a call writes, until Python interrupts it.
pub(crate) struct Target {
    place: Place,
    interruption: Interruption,
}

#[derive(FromPyObject)]
enum Place {
    Path(PathBuf),
    Object(Py<PyAny>),
}

impl FromPyObject<'_, '_> for Target {
    type Error = PyErr;

    fn extract(given: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        Ok(Self { place: given.extract()?, interruption: Interruption::current(given.py()) })
    }
}

impl Target {
    pub(crate) fn open<'a>(self) -> Output<'a> {
        let Self { place, interruption } = self;
        let output = match place {
            Place::Path(path) => path.into(),
            Place::Object(object) => {
                let object = FileObject { object, interruption: interruption.clone() };
                Output::writer(BufWriter::with_capacity(BUFFER_BYTES, object))
            }
        };
        output.watched(move || interruption.check())
    }
}

struct FileObject {
    object: Py<PyAny>,
    /// A buffer that is dropped still writes what it holds.
    interruption: Interruption,
}

impl Write for FileObject {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.interruption.check()?;
        let write = |py: Python<'_>| -> PyResult<usize> {
            let count = self.object.bind(py).call_method1("write", (PyBytes::new(py, bytes),))?;
            // Not every file object says how much it took. Those that do not, take all.
            Ok(count.extract().unwrap_or(bytes.len()).min(bytes.len()))
        };
        Python::attach(write).map_err(io::Error::other)
    }

    fn flush(&mut self) -> io::Result<()> {
        let flush = |py: Python<'_>| {
            self.object.bind(py).getattr_opt("flush")?.map(|flush| flush.call0().map(drop)).transpose()
        };
        Python::attach(flush).map(drop).map_err(io::Error::other)
    }
}
