//! The libraries' errors as Python's exceptions.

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
    match error {
        TableError::Io(error) => error.into(),
        TableError::Format(FormatError::Damaged { .. } | FormatError::NotShrink) => {
            DamagedError::new_err(error.to_string())
        }
        // The libraries name the command's flags.
        _ => Error::new_err(
            error
                .to_string()
                .replace("--dates day-first or --dates month-first", "dates=\"day-first\" or \"month-first\""),
        ),
    }
}
