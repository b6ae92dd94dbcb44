use std::{fmt, io};

use crate::Bound;

/// Why a file could not be written or read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input or the output failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The input does not start as a SHRINK file does.
    #[error("not a shrink file")]
    NotShrink,
    /// The file has a version, codec or record that this release does not know.
    #[error("unknown {0}: upgrade to a newer release of shrink to read this file")]
    Unsupported(String),
    /// The bytes are not what was written.
    #[error("damaged in {place}: {cause}")]
    #[non_exhaustive]
    Damaged {
        /// The part of the file.
        place: String,
        /// What is wrong with it.
        cause: &'static str,
    },
    /// The file is not as accurate as was asked.
    #[error("column {column:?} is not stored within {}: {}", spelled(*.wanted, *.is_wanted_pointwise), offer(.bounds, *.are_bounds_pointwise))]
    #[non_exhaustive]
    BoundNotMet {
        /// The column's name.
        column: String,
        /// The bound that was asked for.
        wanted: Bound,
        /// Whether that is a fraction of each value's size.
        is_wanted_pointwise: bool,
        /// The bounds of the column's layers.
        bounds: Vec<Bound>,
        /// Whether those are fractions of each value's size.
        are_bounds_pointwise: bool,
    },
    /// Decoding would take more memory than [`Reader::limit`](crate::Reader::limit) allows.
    #[error("decoded bytes: {size} is over the limit of {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// The bytes that it would take.
        size: u64,
        /// The bytes that are allowed.
        limit: u64,
    },
    /// Something is larger than the format allows.
    #[error("{what}: {size} is over the limit of {limit}")]
    #[non_exhaustive]
    Limit {
        /// What was counted.
        what: &'static str,
        /// How many there are.
        size: u64,
        /// How many there may be.
        limit: u64,
    },
    /// The arguments do not fit each other or the file.
    #[error("{0}")]
    InvalidArgument(String),
}

/// The result of this crate's functions.
pub type Result<T, E = Error> = std::result::Result<T, E>;

fn offer(bounds: &[Bound], are_pointwise: bool) -> String {
    let layers = bounds.iter().map(|&bound| spelled(bound, are_pointwise));
    let levels: Vec<_> = ["base".to_owned()].into_iter().chain(layers).collect();
    format!("the file offers {}", levels.join(", "))
}

/// As a user would write it.
fn spelled(bound: Bound, is_pointwise: bool) -> String {
    // Moving the point keeps the digits, which multiplying by 100 may not.
    match format!("{}e2", bound.get()).parse::<f64>() {
        Ok(percent) if is_pointwise && !bound.is_exact() => format!("{percent}%each"),
        _ => bound.to_string(),
    }
}

impl Error {
    pub(crate) fn damaged(place: impl fmt::Display, cause: &'static str) -> Self {
        Self::Damaged { place: place.to_string(), cause }
    }

    pub(crate) fn invalid(message: impl fmt::Display) -> Self {
        Self::InvalidArgument(message.to_string())
    }

    pub(crate) fn decoding(place: impl fmt::Display, error: shrink_residual::Error) -> Self {
        match error {
            shrink_residual::Error::UnknownCodec(id) => Self::Unsupported(format!("codec {id}")),
            shrink_residual::Error::Damaged(cause) | shrink_residual::Error::InvalidArgument(cause) => {
                Self::damaged(place, cause)
            }
            _ => Self::damaged(place, "it cannot be decoded"),
        }
    }
}

pub(crate) fn check_limit(what: &'static str, size: u64, limit: u64) -> Result<()> {
    if size <= limit { Ok(()) } else { Err(Error::Limit { what, size, limit }) }
}
