//! From the layers of `fast` to those of `best`.

use super::Kept;
use crate::coding::prior::{Prior, Stage};
use crate::encoder::best;
use crate::format1::layer::read_start;
use crate::model::block::Codec;
use crate::model::lattice::Lattice;
use crate::support::buffer::Buffer;
use crate::support::number::Number;
use crate::support::wire::Cursor;
use crate::{Block, Result};

/// Codes each stage of these fast layers again by context mixing, and keeps whichever is smaller.
pub(crate) fn recode<T: Number>(layers: &mut [Block], kept: Kept<T>) -> Result<()> {
    let mut last = None::<Stage>;
    for layer in layers.iter_mut().filter(|layer| layer.codec == Codec::Fast as u8) {
        let (mut cursor, mut bytes) = (Cursor::new(&layer.bytes), vec![layer.bytes[0]]);
        let (stages, guesses) = read_start(&mut cursor, kept.guesses)?;
        for _ in 0..stages {
            let (lattice, mut indices) = (Lattice::read::<T>(&mut cursor)?, Buffer::new(kept.values.len()));
            let (prior, rest) = (Prior::new(last.as_ref(), guesses, &lattice)?, cursor.rest());
            prior.read_fast(&mut cursor, &mut indices)?;
            let fast = &rest[..rest.len() - cursor.rest().len()];
            let mixed = best::encode(&indices, &prior, fast.len());
            lattice.write(&mut bytes);
            bytes.push(mixed.is_some().into());
            bytes.extend_from_slice(mixed.as_deref().unwrap_or(fast));
            last = Some(Stage { lattice, indices });
        }
        bytes.extend_from_slice(cursor.rest());
        if bytes.len() < layer.bytes.len() {
            *layer = Block::new(Codec::Best, bytes, layer.error);
        }
    }
    Ok(())
}
