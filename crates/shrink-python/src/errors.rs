//! The libraries' errors as Python's exceptions.

use std::io;
use std::path::Path;

use pyo3::exceptions::PyValueError;
use pyo3::{PyErr, create_exception};
use shrink_table::{Error as TableError, FormatError};

create_exception!(shrink, Error, PyValueError, "An argument does not fit the data, or the data cannot be stored.");
create_exception!(shrink, DamagedError, Error, "The bytes are not an intact SHRINK file.");

pub(crate) type Result<T> = shrink_table::Result<T>;

pub(crate) fn invalid(message: impl ToString) -> TableError {
    TableError::Options(message.to_string())
}

pub(crate) fn to_python(error: TableError) -> PyErr {
    with_message(&error, explain(&error))
}

/// For an error in reading the file at `path`.
pub(crate) fn to_python_naming(error: TableError, path: &Path) -> PyErr {
    with_message(&error, format!("{path:?}: {}", explain(&error)))
}

fn with_message(error: &TableError, message: String) -> PyErr {
    match error {
        TableError::Io(error) => io::Error::new(error.kind(), message).into(),
        TableError::Format(FormatError::Damaged { .. } | FormatError::NotShrink) => DamagedError::new_err(message),
        _ => Error::new_err(message),
    }
}

fn explain(error: &TableError) -> String {
    match error {
        TableError::Format(FormatError::TooLarge { .. }) => {
            format!("{error}; if you trust the file, raise that with max_decoded")
        }
        // The libraries name the command's flags.
        _ => error
            .to_string()
            .replace("--dates day-first or --dates month-first", "dates=\"day-first\" or \"month-first\""),
    }
}
