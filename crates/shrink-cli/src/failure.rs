//! Telling the kinds of failure apart, and wording them with the command's flags.

use std::io;

use anyhow::Error;

use crate::message::{self, flag};

/// A mistake in the arguments that the parser cannot see.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Usage(pub(crate) String);

pub(crate) fn is_usage(error: &Error) -> bool {
    error.is::<Usage>() || error.downcast_ref().is_some_and(|error: &shrink_ts::Error| error.cause().is_in_request())
}

pub(crate) fn is_closed_pipe(error: &Error) -> bool {
    let io_error = error.downcast_ref().and_then(shrink_ts::Error::io_error).or(error.downcast_ref());
    io_error.is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

pub(crate) fn report(error: &Error) {
    let clause =
        |(depth, cause): (usize, &(dyn std::error::Error + 'static))| match cause.downcast_ref::<shrink_ts::Error>() {
            Some(error) if depth == 0 => error.worded(flag),
            // What stands before it names the files.
            Some(error) => error.message().worded(flag),
            None => cause.to_string(),
        };
    message::say(format_args!("error: {}", error.chain().enumerate().map(clause).collect::<Vec<_>>().join(": ")));
}
