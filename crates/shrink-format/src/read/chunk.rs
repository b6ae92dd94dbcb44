//! From the frame of a directory to a checked and complete [`Directory`].

use std::collections::BTreeSet;
use std::fmt::Display;
use std::sync::Arc;

use super::decode::Fetched;
use crate::layout::directory::{Blocks, Directory, ParsedDirectory};
use crate::layout::read_directory;
use crate::{Error, Result, Schema, Summary};

/// A chunk whose directory has been read and checked.
#[derive(Clone)]
pub(crate) struct Chunk {
    pub(crate) directory: Directory,
    /// The body of the directory's frame, as it is stored.
    pub(crate) body: Arc<[u8]>,
    /// The blocks that stand in it.
    pub(crate) inline: Arc<Blocks>,
    /// Where the others start.
    pub(super) first_block: u64,
}

impl Chunk {
    /// `body` starts with the tag of a directory, and has passed its checksum.
    pub(crate) fn new(schema: &Arc<Schema>, body: Vec<u8>, first_block: u64, place: impl Display) -> Result<Self> {
        let parsed = read_directory(schema, &body[1..]);
        let ParsedDirectory { directory, inline, unsummarised } =
            parsed.ok_or_else(|| Error::Unsupported(format!("content in {place}")))?;
        if directory.first_row > u64::MAX / 2 || !directory.fits(schema) {
            return Err(Error::damaged(place, "it does not belong here"));
        }
        let is_derivable = directory.derivable_summaries(schema);
        if !unsummarised.iter().all(|&column| is_derivable[column]) {
            return Err(Error::damaged(place, "it lacks a summary"));
        }
        let mut fetched = Fetched {
            schema: Arc::clone(schema),
            directory,
            targets: Vec::new(),
            sources: BTreeSet::new(),
            blocks: inline,
            side_memory: 0,
        };
        for column in unsummarised {
            let summary = Summary::without_fills(&fetched.finest_values(column)?, &schema.fields[column].fills);
            fetched.directory.columns[column].summary = summary;
        }
        Ok(Self { directory: fetched.directory, body: body.into(), inline: fetched.blocks.into(), first_block })
    }
}
