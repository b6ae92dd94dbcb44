use std::borrow::Cow;
use std::fmt::Display;
use std::io::{Read, Write};

use flate2::{Compression, bufread::DeflateDecoder, write::DeflateEncoder};
use serde::{Deserialize, Serialize};

use super::malformed;
use crate::model::values::allocate;
use crate::{Mode, Result};

/// Bytes in raw deflate, after their length.
#[derive(Serialize, Deserialize)]
pub(super) struct Deflated<'a> {
    pub(super) inflated_bytes: u64,
    #[serde(borrow)]
    pub(super) data: Cow<'a, [u8]>,
}

impl Deflated<'_> {
    pub(super) fn new(bytes: &[u8], mode: Mode) -> Result<Self> {
        if bytes.is_empty() {
            return Ok(Self { inflated_bytes: 0, data: Cow::default() });
        }
        let effort = if mode == Mode::Best { Compression::best() } else { Compression::default() };
        let mut encoder = DeflateEncoder::new(Vec::new(), effort);
        encoder.write_all(bytes)?;
        Ok(Self { inflated_bytes: bytes.len() as u64, data: encoder.finish()?.into() })
    }

    pub(super) fn inflate(&self, place: impl Display) -> Result<Vec<u8>> {
        let mut bytes = allocate(usize::try_from(self.inflated_bytes).unwrap_or(usize::MAX))?;
        if bytes.is_empty() && self.data.is_empty() {
            return Ok(bytes);
        }
        let mut decoder = DeflateDecoder::new(&*self.data);
        match decoder.read_exact(&mut bytes).and_then(|()| decoder.read(&mut [0])) {
            Ok(0) => Ok(bytes),
            _ => Err(malformed(place)),
        }
    }
}
