//! Opening a compressed file: a path, bytes, or byte ranges that Python fetches.

use std::io::{self, Cursor};
use std::ops::Range;
use std::path::PathBuf;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use shrink_ts::{File, Input, RangeSource};

use crate::errors::Result;
use crate::input::at_path;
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
    /// Runs `work` on the open file, without the GIL.
    pub(crate) fn read<T: Send>(&self, py: Python<'_>, work: impl FnOnce(File<'_>) -> Result<T> + Send) -> PyResult<T> {
        self.read_as(py, None, work)
    }

    /// The same, for a local file that stands for the one of this `name`.
    pub(crate) fn read_as<T: Send>(
        &self,
        py: Python<'_>,
        name: Option<&str>,
        work: impl FnOnce(File<'_>) -> Result<T> + Send,
    ) -> PyResult<T> {
        let &Self { max_decoded, salvage, .. } = self;
        let interruption = Interruption::current(py);
        let input = match &self.place {
            Place::Bytes(array) => Input::reader(Cursor::new(array.as_slice()?)),
            Place::Path(path) => at_path(path)?,
            Place::Ranges(object) => {
                let name: String = object.getattr("name")?.extract()?;
                let ranges = Ranges { object: object.as_unbound(), interruption };
                return threads::run(py, || work(File::from_ranges(ranges, name)?.max_decoded(max_decoded)));
            }
        };
        let input = interruption.guard(name.into_iter().fold(input, Input::named));
        threads::run(py, || {
            let file = if salvage { File::salvage(input) } else { File::open(input) };
            work(file?.max_decoded(max_decoded))
        })
    }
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
