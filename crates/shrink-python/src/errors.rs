//! The libraries' errors as Python's exceptions.

use std::fmt::Display;
use std::io;
use std::str::FromStr;

use pyo3::exceptions::PyValueError;
use pyo3::{PyErr, Python, create_exception};
use shrink_ts::Cause;
pub(crate) use shrink_ts::Result;

use crate::words::argument;

create_exception!(shrink, Error, PyValueError, "An argument does not fit the data, or the data cannot be stored.");
create_exception!(shrink, DamagedError, Error, "The bytes are not an intact SHRINK file.");

pub(crate) fn invalid(message: impl ToString) -> shrink_ts::Error {
    shrink_table::Error::Options(message.to_string()).into()
}

/// For a value of an `argument` that the library does not understand.
pub(crate) fn parse<T: FromStr<Err: Display>>(argument: &str, text: &str) -> Result<T> {
    text.parse().map_err(|error| invalid(format_args!("{argument}={text:?}: {error}")))
}

pub(crate) fn to_python(error: shrink_ts::Error) -> PyErr {
    let message = error.worded(argument);
    match (error.io_error(), error.cause()) {
        // What a file object or a file system of Python's raised stays as it is.
        (Some(cause), _) if let Some(raised) = cause.get_ref().and_then(|inner| inner.downcast_ref::<PyErr>()) => {
            Python::attach(|py| raised.clone_ref(py))
        }
        (Some(cause), _) => io::Error::new(cause.kind(), message).into(),
        (None, Cause::Damaged) => DamagedError::new_err(message),
        (None, _) => Error::new_err(message),
    }
}
