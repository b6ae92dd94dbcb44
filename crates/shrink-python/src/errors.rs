//! The libraries' errors as Python's exceptions.

use std::fmt::Display;
use std::io;
use std::path::Path;
use std::str::FromStr;

use pyo3::exceptions::PyValueError;
use pyo3::{PyErr, create_exception};
use shrink_table::{Error as TableError, FormatError};

create_exception!(shrink, Error, PyValueError, "An argument does not fit the data, or the data cannot be stored.");
create_exception!(shrink, DamagedError, Error, "The bytes are not an intact SHRINK file.");

pub(crate) type Result<T> = shrink_table::Result<T>;

pub(crate) fn invalid(message: impl ToString) -> TableError {
    TableError::Options(message.to_string())
}

/// For a value of an `argument` that the library does not understand.
pub(crate) fn parse<T: FromStr<Err: Display>>(argument: &str, text: &str) -> Result<T> {
    text.parse().map_err(|error| invalid(format_args!("{argument}={text:?}: {error}")))
}

pub(crate) fn to_python(error: TableError) -> PyErr {
    to_python_naming(error, None)
}

/// For an error in working on the file of this `name`.
pub(crate) fn to_python_naming(error: TableError, name: Option<&str>) -> PyErr {
    let mut message = in_python_words(&error.to_string());
    if let TableError::Format(FormatError::TooLarge { .. }) = error {
        message += "; if you trust the file, raise that with max_decoded";
    }
    if let Some(name) = name {
        message = format!("{name:?}: {message}");
    }
    match error {
        // What a file object or a file system of Python's raised stays as it is.
        TableError::Io(error) if error.get_ref().is_some_and(|inner| inner.is::<PyErr>()) => error.into(),
        TableError::Io(error) => io::Error::new(error.kind(), message).into(),
        TableError::Format(FormatError::Damaged { .. } | FormatError::NotShrink) => DamagedError::new_err(message),
        _ => Error::new_err(message),
    }
}

/// Says which file an error of the system is about, where a call has several.
pub(crate) fn naming(path: &Path, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{path:?}: {error}"))
}

/// The libraries name the command's flags. Those that are not spelled as their argument come first.
const FLAGS: [(&str, &str); 7] = [
    ("--dates day-first or --dates month-first", r#"dates="day-first" or "month-first""#),
    ("--no-fills", "find_fills=False"),
    ("--no-key", "key=False"),
    ("--from", "`start`"),
    ("--type", "`types`"),
    ("--to", "`end`"),
    ("-e", "`error`"),
];

/// Puts the names of arguments in place of flags. What stands in double quotes is the user's, and stays.
pub(crate) fn in_python_words(sentence: &str) -> String {
    let is_in_word = |char: char| char.is_ascii_alphanumeric() || char == '-';
    let mut reworded = String::new();
    let mut rest = sentence;
    let mut is_quoted = false;
    while let Some(first) = rest.chars().next() {
        let may_be_flag = !is_quoted && first == '-' && !reworded.ends_with(is_in_word);
        let word = &rest[..rest.find(|char| !is_in_word(char)).unwrap_or(rest.len())];
        let is_here = |flag: &str| rest.strip_prefix(flag).is_some_and(|after| !after.starts_with(is_in_word));
        let mut length = first.len_utf8();
        if may_be_flag && let Some((flag, argument)) = FLAGS.iter().find(|entry| is_here(entry.0)) {
            reworded += argument;
            length = flag.len();
        } else if may_be_flag && let Some(name) = word.strip_prefix("--").filter(|name| !name.is_empty()) {
            reworded += &format!("`{}`", name.replace('-', "_"));
            length = word.len();
        } else {
            is_quoted ^= first == '"' && !reworded.ends_with('\\');
            reworded.push(first);
        }
        rest = &rest[length..];
    }
    reworded
}

pub(crate) fn all_in_python_words(sentences: &[String]) -> Vec<String> {
    sentences.iter().map(|sentence| in_python_words(sentence)).collect()
}
