//! What went wrong, and where.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use shrink_table::{Advice, Cause, Message, Place};

/// The result of this crate's functions.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. A program should go by its [cause](Error::cause), since its wording may change.
#[derive(Debug)]
#[non_exhaustive]
pub struct Error(Box<Parts>);

#[derive(Debug)]
struct Parts {
    cause: Cause,
    file: Option<PathBuf>,
    /// Whether the message names the file by itself.
    names_file: bool,
    place: Place,
    message: Message,
    io: Option<io::Error>,
}

impl Error {
    /// The kind of failure.
    pub fn cause(&self) -> Cause {
        self.0.cause
    }

    /// The input or output that it is about, if that has a name.
    pub fn file(&self) -> Option<&Path> {
        self.0.file.as_deref()
    }

    /// The column, row and line, as far as they are known.
    pub fn place(&self) -> &Place {
        &self.0.place
    }

    /// What is wrong, with the settings that would mend it.
    pub fn message(&self) -> &Message {
        &self.0.message
    }

    /// What the system, or the caller's own reader or writer, reported.
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.io.as_ref()
    }

    /// The file and the message, with each setting in a front end's own `words`.
    pub fn worded(&self, words: impl Fn(&Advice) -> String) -> String {
        let sentence = self.0.message.worded(words);
        match self.file().filter(|_| !self.0.names_file) {
            Some(file) => format!("{}: {sentence}", file.display()),
            None => sentence,
        }
    }

    pub(crate) fn new(cause: Cause, message: impl Into<Message>) -> Self {
        let message = message.into();
        Self(Box::new(Parts { cause, file: None, names_file: false, place: Place::default(), message, io: None }))
    }

    /// For a `message` that names the `file`.
    pub(crate) fn naming(file: Option<&Path>, cause: Cause, message: impl Into<Message>) -> Self {
        let mut error = Self::new(cause, message).about(file);
        error.0.names_file = true;
        error
    }

    pub(crate) fn caused_by(mut self, io: io::Error) -> Self {
        self.0.io = Some(io);
        self
    }

    /// Sets the file, unless the error already has its own.
    pub(crate) fn about(mut self, file: Option<&Path>) -> Self {
        if self.0.file.is_none() && !self.0.names_file {
            self.0.file = file.map(Path::to_owned);
        }
        self
    }

    /// For a call that reads a user's file beside the compressed one.
    pub(crate) fn about_either(self, users: Option<&Path>, compressed: Option<&Path>) -> Self {
        let file = if matches!(self.cause(), Cause::BadInput | Cause::Misfit) { users } else { compressed };
        self.about(file)
    }

    /// The same, to be carried through the layers below. It comes out of them as it went in.
    pub(crate) fn into_io(self) -> io::Error {
        io::Error::new(self.io_error().map_or(io::ErrorKind::Other, io::Error::kind), self)
    }
}

/// Gives the errors of the layers below their file.
pub(crate) trait About<T> {
    fn about(self, file: Option<&Path>) -> Result<T>;
}

impl<T, E: Into<Error>> About<T> for Result<T, E> {
    fn about(self, file: Option<&Path>) -> Result<T> {
        self.map_err(|error| error.into().about(file))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(Advice::to_string))
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| Self::new(Cause::Io, error.to_string()).caused_by(error))
    }
}

impl From<shrink_table::Error> for Error {
    fn from(error: shrink_table::Error) -> Self {
        if let shrink_table::Error::Io(error) = error {
            return error.into();
        }
        let fault = error.to_fault();
        let mut error = Self::new(fault.cause, fault.message);
        error.0.place = fault.place;
        error
    }
}

impl From<shrink_format::Error> for Error {
    fn from(error: shrink_format::Error) -> Self {
        shrink_table::Error::from(error).into()
    }
}
