//! Telling the kinds of failure apart, whichever library they came through.

use std::io;

use anyhow::Error;
use shrink_format::Error as FormatError;
use shrink_table::Error as TableError;

use crate::message;

/// A mistake in the arguments that the parser cannot see.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Usage(pub(crate) String);

pub(crate) fn is_usage(error: &Error) -> bool {
    error.is::<Usage>() || matches!(error.downcast_ref(), Some(TableError::Options(_)))
}

pub(crate) fn is_closed_pipe(error: &Error) -> bool {
    let io_error = match (error.downcast_ref(), format_error(error)) {
        (Some(TableError::Io(error)), _) | (_, Some(FormatError::Io(error))) => Some(error),
        _ => error.downcast_ref(),
    };
    io_error.is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

pub(crate) fn report(error: &Error) {
    let advice = match format_error(error) {
        Some(FormatError::TooLarge { .. }) => "; if you trust the file, raise that with --max-decoded",
        _ => "",
    };
    message::say(format_args!("error: {error:#}{advice}"));
}

fn format_error(error: &Error) -> Option<&FormatError> {
    match error.downcast_ref() {
        Some(TableError::Format(error)) => Some(error),
        _ => error.downcast_ref(),
    }
}
