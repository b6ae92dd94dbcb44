//! Writing to a path, to a file object of Python's, or to memory.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use shrink_table::Replacement;

use crate::buffers::Memory;
use crate::errors::{invalid, naming, to_python};
use crate::threads::{Interruptible, Interruption};

/// Each call to a file object takes the GIL, so small writes are gathered up to this size.
const BUFFER_BYTES: usize = 1 << 18;

#[derive(FromPyObject)]
pub(crate) enum Target {
    Path(PathBuf),
    Object(Py<PyAny>),
}

enum Sink {
    Path(Replacement),
    Object(Py<PyAny>),
    Memory(Memory),
}

/// A path gets its new contents only with [`Output::commit`].
pub(crate) struct Output(BufWriter<Interruptible<Sink>>);

impl Output {
    /// A new file is no more readable than the `source` of its data.
    pub(crate) fn open(py: Python<'_>, target: Target, source: Option<&Path>) -> PyResult<Self> {
        let sink = match target {
            Target::Object(object) => Sink::Object(object),
            Target::Path(path) => {
                let source = source.and_then(|source| File::open(source).ok());
                let replacement = Replacement::create(&path, &Vec::from_iter(&source));
                Sink::Path(replacement.map_err(|error| match naming(&path, error) {
                    error if error.kind() == io::ErrorKind::InvalidInput => to_python(invalid(error)),
                    error => error.into(),
                })?)
            }
        };
        Ok(Self(BufWriter::with_capacity(BUFFER_BYTES, Interruption::current(py).guard(sink))))
    }

    pub(crate) fn memory(py: Python<'_>) -> Self {
        Self(BufWriter::with_capacity(0, Interruption::current(py).guard(Sink::Memory(Memory::default()))))
    }

    /// Puts all that was written on the disk, so that committing will not find it full.
    pub(crate) fn sync(&mut self) -> io::Result<()> {
        self.flush()?;
        if let Sink::Path(replacement) = &self.0.get_ref().file { replacement.sync() } else { Ok(()) }
    }

    /// Returns what was written to memory.
    pub(crate) fn commit(mut self) -> io::Result<Vec<u8>> {
        self.flush()?;
        match self.0.into_inner()?.file {
            Sink::Path(replacement) => replacement.commit(true).map(|()| Vec::new()),
            Sink::Object(_) => Ok(Vec::new()),
            Sink::Memory(memory) => Ok(memory.0),
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Path(replacement) => replacement.file().write(bytes),
            Self::Memory(memory) => memory.write(bytes),
            Self::Object(object) => {
                let write = |py: Python<'_>| -> PyResult<usize> {
                    let count = object.bind(py).call_method1("write", (PyBytes::new(py, bytes),))?;
                    // Not every file object says how much it took. Those that do not, take all.
                    Ok(count.extract().unwrap_or(bytes.len()).min(bytes.len()))
                };
                Python::attach(write).map_err(io::Error::other)
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        let Self::Object(object) = self else { return Ok(()) };
        let flush =
            |py: Python<'_>| object.bind(py).getattr_opt("flush")?.map(|flush| flush.call0().map(drop)).transpose();
        Python::attach(flush).map(drop).map_err(io::Error::other)
    }
}
