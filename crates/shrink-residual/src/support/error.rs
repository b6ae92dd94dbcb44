/// Why a series could not be encoded or decoded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The bytes are not what an encoder writes.
    #[error("damaged block: {0}")]
    Damaged(&'static str),
    /// The block comes from a later release.
    #[error("unknown codec {0}: upgrade to a newer release of shrink to read it")]
    UnknownCodec(u8),
    /// The arguments do not fit together.
    #[error("{0}")]
    InvalidArgument(&'static str),
}

/// The result of this crate's functions.
pub type Result<T> = std::result::Result<T, Error>;

/// Fails with [`Error::Damaged`] unless `holds`.
pub(crate) fn ensure(holds: bool, otherwise: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Damaged(otherwise)) }
}
