//! Floor 7: from a block's codec id to its reader. Every match here names each codec, so a new one cannot fall through.

use crate::format1::holes::{Holes, guesses};
use crate::model::block::Codec;
use crate::support::number::Number;
use crate::support::wire::Cursor;
use crate::{BitVec, BlockRef, Error, Result, Segment, SegmentAccuracy, format1, format2};

/// A base block, read as far as its holes.
enum Base<'a> {
    NoLines,
    Format1(Cursor<'a>),
    Format2(format2::base::Reader<'a>),
    Paper(Cursor<'a>),
    Paper2(Cursor<'a>),
}

/// Decodes layers, with a guide's guesses, into the rows that are no holes.
type LayerReader<T> = fn(&[BlockRef], &[T], &mut [T]) -> Result<()>;

fn open(base: BlockRef<'_>, rows: usize) -> Result<(Holes, Base<'_>)> {
    let mut cursor = Cursor::new(base.bytes);
    Ok(match Codec::from_id(base.codec)? {
        Codec::Empty => (Holes::read(&mut cursor, rows)?, Base::NoLines),
        Codec::Fast | Codec::Best => (Holes::read(&mut cursor, rows)?, Base::Format1(cursor)),
        Codec::Paper => (Holes::read(&mut cursor, rows)?, Base::Paper(cursor)),
        Codec::Paper2 => (Holes::read(&mut cursor, rows)?, Base::Paper2(cursor)),
        Codec::Fast2 | Codec::Best2 => {
            let (holes, reader) = format2::base::Reader::new(base.bytes, rows)?;
            (holes, Base::Format2(reader))
        }
    })
}

pub(crate) fn segments(base: BlockRef, rows: usize) -> Result<Vec<Segment>> {
    match open(base, rows)?.1 {
        Base::NoLines => Ok(Vec::new()),
        Base::Format1(mut cursor) => Ok(format1::base::Base::read(&mut cursor, rows)?.segments()),
        Base::Format2(mut reader) => Ok(reader.lines()?.map(|(lines, _)| lines.segments()).unwrap_or_default()),
        Base::Paper(mut cursor) => format1::paper::segments(&mut cursor, rows),
        Base::Paper2(mut cursor) => format2::paper::segments(&mut cursor, rows),
    }
}

pub(crate) fn base_accuracy(base: BlockRef, rows: usize) -> Result<Vec<SegmentAccuracy>> {
    match open(base, rows)?.1 {
        Base::Format2(mut reader) => Ok(reader.lines()?.map(|(_, accuracy)| accuracy).unwrap_or_default()),
        Base::NoLines | Base::Format1(_) | Base::Paper(_) | Base::Paper2(_) => Ok(Vec::new()),
    }
}

pub(crate) fn decode<T: Number>(
    base: BlockRef,
    layers: &[BlockRef],
    guide: &[f64],
    out: &mut [T],
) -> Result<Option<BitVec>> {
    let codecs: Vec<Codec> = layers.iter().map(|layer| Codec::from_id(layer.codec)).collect::<Result<_>>()?;
    let finest = codecs.into_iter().rfind(|&codec| codec != Codec::Empty).unwrap_or(Codec::Empty);
    let written: Vec<BlockRef> = layers.iter().copied().filter(|layer| layer.codec != Codec::Empty as u8).collect();
    let (holes, base) = open(base, out.len())?;
    let mut refine = |decode: LayerReader<T>| {
        let rows_left = holes.rows_left(out.len());
        decode(&written, &guesses(guide, &holes, out.len())?, &mut out[..rows_left])?;
        holes.spread(out);
        Ok(())
    };
    match (finest, base) {
        (Codec::Fast | Codec::Best, _) => refine(format1::layer::decode),
        (Codec::Fast2 | Codec::Best2, _) => refine(format2::layer::decode),
        (Codec::Paper | Codec::Empty, Base::Paper(mut cursor)) => {
            format1::paper::decode(&mut cursor, written.last().map(|layer| layer.bytes), out)
        }
        (Codec::Paper2 | Codec::Empty, Base::Paper2(mut cursor)) => {
            format2::paper::decode(&mut cursor, written.last().map(|layer| layer.bytes), out)
        }
        (Codec::Paper | Codec::Paper2, _) => Err(Error::Damaged("a layer of paper mode has a base of another")),
        (Codec::Empty, Base::Format1(mut cursor)) => format1::base::decode(&mut cursor, out),
        (Codec::Empty, Base::Format2(reader)) => reader.decode(out),
        (Codec::Empty, Base::NoLines) => {
            out.fill(T::default());
            Ok(())
        }
    }?;
    Ok(holes.restore(out))
}
