//! Floor 7: from a block's codec id to its reader.

use crate::format1::holes::{Holes, guesses};
use crate::format1::{base, layer, paper};
use crate::model::block::Codec;
use crate::support::number::Number;
use crate::support::wire::Cursor;
use crate::{BitVec, BlockRef, Result, Segment, format2};

pub(crate) fn segments(base: BlockRef, rows: usize) -> Result<Vec<Segment>> {
    let mut cursor = Cursor::new(base.bytes);
    let codec = Codec::from_id(base.codec)?;
    Holes::read(&mut cursor, rows)?;
    match codec {
        Codec::Empty => Ok(Vec::new()),
        Codec::Paper => paper::segments(&mut cursor, rows),
        Codec::Paper2 => format2::paper::segments(&mut cursor, rows),
        Codec::Fast | Codec::Best => base::segments(&mut cursor, rows),
    }
}

pub(crate) fn decode<T: Number>(
    base: BlockRef,
    layers: &[BlockRef],
    guide: &[f64],
    out: &mut [T],
) -> Result<Option<BitVec>> {
    let (base_codec, mut cursor, mut written) = (Codec::from_id(base.codec)?, Cursor::new(base.bytes), Vec::new());
    for layer in layers {
        if Codec::from_id(layer.codec)? != Codec::Empty {
            written.push(*layer);
        }
    }
    let holes = Holes::read(&mut cursor, out.len())?;
    let rows_left = holes.rows_left(out.len());
    if base_codec == Codec::Paper {
        paper::decode(&mut cursor, written.last().map(|layer| layer.bytes), out)?;
    } else if base_codec == Codec::Paper2 {
        format2::paper::decode(&mut cursor, written.last().map(|layer| layer.bytes), out)?;
    } else if !written.is_empty() {
        layer::decode(&written, &guesses(guide, &holes, out.len())?, &mut out[..rows_left])?;
        holes.spread(out);
    } else if base_codec == Codec::Empty {
        out.fill(T::default());
    } else {
        base::decode(&mut cursor, out)?;
    }
    Ok(holes.restore(out))
}
