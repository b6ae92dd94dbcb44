//! From the layers of `fast` to those of `best`.

use crate::coding::prior::Stage;
use crate::encoder::best;
use crate::encoder::readings::Readings;
use crate::format2::lattice;
use crate::format2::layer::{self, Flags};
use crate::model::block::Codec;
use crate::support::buffer::Buffer;
use crate::support::number::Number;
use crate::support::wire::Cursor;
use crate::{Block, Result};

/// Codes each stage of these fast layers again by context mixing, and keeps whichever is smaller.
pub(crate) fn recode<T: Number>(layers: &mut [Block], readings: Readings<T>) -> Result<()> {
    let mut last = None::<Stage>;
    for layer in layers.iter_mut().filter(|layer| layer.codec == Codec::Fast2 as u8) {
        let mut cursor = Cursor::new(&layer.bytes);
        let flags = Flags::read(&mut cursor)?;
        let mut bytes = Vec::from_iter(flags.byte());
        for _ in 0..flags.stages() {
            let lattice = lattice::read::<T>(&mut cursor)?;
            let prior = layer::prior(last.as_ref(), flags, readings.guesses, &lattice)?;
            let mut indices = Buffer::new(readings.values.len());
            let rest = cursor.rest();
            prior.read_fast(&mut cursor, &mut indices)?;
            let fast = &rest[..rest.len() - cursor.rest().len()];
            let mixed = best::encode(&indices, &prior, fast.len());
            lattice::write(&lattice, &mut bytes);
            bytes.push(mixed.is_some().into());
            bytes.extend_from_slice(mixed.as_deref().unwrap_or(fast));
            last = Some(Stage { lattice, indices });
        }
        bytes.extend_from_slice(cursor.rest());
        if bytes.len() < layer.bytes.len() {
            *layer = Block::new(Codec::Best2, bytes, layer.error);
        }
    }
    Ok(())
}
