//! The bytes of a file, as `docs/format.md` specifies them. A change in this folder changes what files mean.
//!
//! `v1` and `v2` hold what differs between the formats, and translate it to and from the types of `directory` and the
//! model. `v1` is frozen.

pub(crate) mod directory;
pub(crate) mod frame;
pub(crate) mod guide;
pub(crate) mod index;
pub(crate) mod levels;
pub(crate) mod packed;
pub(crate) mod side;
pub(crate) mod state;
mod v1;
mod v2;
mod wire;

use self::directory::{Blocks, Directory, ParsedDirectory};
use crate::model::schema::Version;
use crate::{Error, Result, Schema};

pub(crate) const MAGIC: [u8; 4] = *b"\x89SHR";
pub(crate) const RESIDUALS_MAGIC: [u8; 4] = *b"\x89SHL";
pub(crate) const VERSION_OFFSET: u64 = MAGIC.len() as u64;
/// After the magic, the version and the state.
pub(crate) const HEADER_OFFSET: u64 = VERSION_OFFSET + 1 + state::STATE_BYTES as u64;
/// The file ends with the length of the index's frame.
pub(crate) const TRAILER_BYTES: u64 = 4;

/// The first byte of a frame's body after the header says what it holds.
pub(crate) const DIRECTORY_TAG: u8 = 0;
pub(crate) const INDEX_TAG: u8 = 1;

/// The body of the header's frame.
pub(crate) fn write_header(schema: &Schema) -> Result<Vec<u8>> {
    schema.check()?;
    match schema.version {
        Version::V1 => v1::write_header(schema),
        Version::V2 => v2::header::write(schema),
    }
}

/// `body` has passed its checksum, so what cannot be parsed is what some later writer meant.
pub(crate) fn read_header(version: Version, body: &[u8]) -> Result<Schema> {
    let schema = match version {
        Version::V1 => v1::read_header(body),
        Version::V2 => v2::header::read(body),
    };
    let schema = schema.ok_or_else(|| Error::Unsupported("content in the header".to_owned()))?;
    schema.check().map_err(|_| Error::damaged("the header", "its columns are invalid"))?;
    Ok(schema)
}

/// The body of a directory's frame. Of `blocks`, it takes in those that are inline.
pub(crate) fn write_directory(schema: &Schema, directory: &Directory, blocks: &Blocks) -> Result<Vec<u8>> {
    let mut body = vec![DIRECTORY_TAG];
    match schema.version {
        Version::V1 => body.append(&mut v1::write_directory(directory)?),
        Version::V2 => v2::directory::write(schema, directory, blocks, &mut body)?,
    }
    Ok(body)
}

/// Parses what follows the tag. The directory has yet to be checked against the schema.
pub(crate) fn read_directory(schema: &Schema, content: &[u8]) -> Option<ParsedDirectory> {
    match schema.version {
        Version::V1 => v1::read_directory(content),
        Version::V2 => v2::directory::read(schema, content),
    }
}
