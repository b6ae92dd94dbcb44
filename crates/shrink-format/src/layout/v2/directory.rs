//! A directory lists its entries, then the length of each block, and then holds the small blocks themselves.

use super::{read_type, write_type};
use crate::error::check_limit;
use crate::layout::directory::{Blocks, ColumnEntry, Directory, Extent, LevelEntry, ParsedDirectory, RowOrder};
use crate::layout::frame::{MAX_BODY_BYTES, crc};
use crate::layout::guide::{Guide, MAX_TERMS, Term};
use crate::layout::packed::{Effort, Packed, pack};
use crate::layout::wire::{Cursor, Put, flag_bits};
use crate::{DataType, Field, Result, Scalar, Schema, Summary};

// The flags of an entry. The lowest bits are its order of rows.
const ROW_ORDERS: [RowOrder; 4] =
    [RowOrder::AsWritten, RowOrder::Grouped, RowOrder::SeriesPerKey, RowOrder::Successors];
const ROW_ORDER: u32 = 3;
const HAS_SUMMARY: u32 = 1 << 2;
const HAS_GUIDE: u32 = 1 << 3;
const HAS_NOTES: u32 = 1 << 4;
const LAYER_IS_BASE: u32 = 1 << 5;
/// Without this, the error of every layer is 0.
const HAS_LAYER_ERRORS: u32 = 1 << 6;
const HAS_STORED_TYPE: u32 = 1 << 7;
const HAS_CARRIED_ERROR: u32 = 1 << 8;

// The flags of a summary.
const FLOAT_RANGE: u32 = 1;
const INTEGER_RANGE: u32 = 1 << 1;
const HAS_COUNTS: u32 = 1 << 2;

/// A directory of fewer columns repeats too little of itself to be worth the time of compressing it.
const LEAST_PACKED_COLUMNS: usize = 3;

pub(in crate::layout) fn write(
    schema: &Schema,
    directory: &Directory,
    blocks: &Blocks,
    body: &mut Vec<u8>,
) -> Result<()> {
    let mut out = Vec::new();
    out.put_unsigned(directory.first_row);
    out.put_unsigned(2 * directory.rows + u64::from(directory.notes.is_some()));
    let is_derivable = directory.derivable_summaries(schema);
    for (entry, is_derivable) in directory.columns.iter().zip(is_derivable) {
        write_entry(entry, !is_derivable, &mut out);
    }
    out.extend(directory.blocks().map(|(_, extent)| extent.codec));
    directory.blocks().for_each(|(_, extent)| out.put_unsigned(2 * extent.bytes + u64::from(!extent.is_inline)));
    for (id, extent) in directory.blocks() {
        out.extend_from_slice(if extent.is_inline { &blocks[&id] } else { &extent.checksum });
    }
    check_limit("bytes of metadata", out.len() as u64, MAX_BODY_BYTES)?;
    let effort = if directory.columns.len() < LEAST_PACKED_COLUMNS { Effort::None } else { Effort::Light };
    Ok(pack(&out, effort.for_metadata(), body)?)
}

fn write_entry(entry: &ColumnEntry, has_summary: bool, out: &mut Vec<u8>) {
    let (base, layers) = entry.levels.split_at(1);
    let has_layer_errors = layers.iter().any(|layer| layer.error.to_bits() != 0);
    let flags = flag_bits([
        (HAS_SUMMARY, has_summary),
        (HAS_GUIDE, entry.guide.is_some()),
        (HAS_NOTES, entry.notes.is_some()),
        (LAYER_IS_BASE, entry.layer_is_base),
        (HAS_LAYER_ERRORS, has_layer_errors),
        (HAS_STORED_TYPE, entry.stored_type.is_some()),
        (HAS_CARRIED_ERROR, entry.carried_error != 0.0),
    ]);
    out.put_unsigned(flags + entry.order as u32);
    entry.stored_type.iter().for_each(|data_type| write_type(data_type, out));
    if entry.carried_error != 0.0 {
        out.put_float(entry.carried_error);
    }
    if has_summary {
        write_summary(&entry.summary, out);
    }
    if let Some(guide) = &entry.guide {
        out.put_float(guide.offset);
        out.put_count(guide.terms.len());
        for term in &guide.terms {
            out.put_count(term.column);
            out.extend(term.weight.to_le_bytes());
        }
    }
    if !entry.layer_is_base {
        out.put_float(base[0].error);
    }
    if has_layer_errors {
        layers.iter().for_each(|layer| out.put_float(layer.error));
    }
}

fn write_summary(summary: &Summary, out: &mut Vec<u8>) {
    let counts = [summary.missing, summary.non_finite, summary.fills];
    let has_counts = counts != [0; 3];
    out.put_unsigned(flag_bits([
        (FLOAT_RANGE, matches!(summary.range, Some((Scalar::Float(_), _)))),
        (INTEGER_RANGE, matches!(summary.range, Some((Scalar::Integer(_), _)))),
        (HAS_COUNTS, has_counts),
    ]));
    if has_counts {
        counts.into_iter().for_each(|count| out.put_unsigned(count));
    }
    if let Some((least, greatest)) = summary.range {
        out.put_scalar(least);
        out.put_scalar(greatest);
        out.put_float(summary.sum);
    }
}

pub(in crate::layout) fn read(schema: &Schema, content: &[u8]) -> Option<ParsedDirectory> {
    let content = Packed::read(Cursor(content))?.unpack(MAX_BODY_BYTES)?;
    let mut cursor = Cursor(&content);
    let first_row = cursor.unsigned()?;
    let rows_and_notes: u64 = cursor.unsigned()?;
    let rows = rows_and_notes / 2;
    let notes = (rows_and_notes % 2 == 1).then(Extent::default);
    let mut directory = Directory { first_row, rows, columns: Vec::new(), notes };
    let mut unsummarised = Vec::new();
    for (column, field) in schema.fields.iter().enumerate() {
        let flags = cursor.unsigned().filter(|&flags: &u32| flags < 2 * HAS_CARRIED_ERROR)?;
        directory.columns.push(read_entry(&mut cursor, flags, field, rows)?);
        unsummarised.extend((flags & HAS_SUMMARY == 0).then_some(column));
    }
    for (_, extent) in directory.blocks_mut() {
        extent.codec = cursor.byte()?;
    }
    for (_, extent) in directory.blocks_mut() {
        let bytes_and_place: u64 = cursor.unsigned()?;
        extent.bytes = bytes_and_place / 2;
        extent.is_inline = bytes_and_place.is_multiple_of(2);
    }
    let mut inline = Blocks::new();
    for (id, extent) in directory.blocks_mut() {
        if extent.is_inline {
            let block = cursor.take(extent.bytes.try_into().ok()?)?;
            extent.checksum = crc(&[block]);
            inline.insert(id, block.to_vec());
        } else {
            extent.checksum = cursor.array()?;
        }
    }
    cursor.0.is_empty().then_some(ParsedDirectory { directory, inline, unsummarised })
}

/// Its extents are left to be filled in.
fn read_entry(cursor: &mut Cursor, flags: u32, field: &Field, rows: u64) -> Option<ColumnEntry> {
    let has = |flag: u32| flags & flag != 0;
    let stored_type = cursor.when(has(HAS_STORED_TYPE), read_type)?;
    let carried_error = cursor.when(has(HAS_CARRIED_ERROR), Cursor::float)?.unwrap_or(0.0);
    let summary = cursor.when(has(HAS_SUMMARY), read_summary)?.unwrap_or_default();
    let guide = cursor.when(has(HAS_GUIDE), read_guide)?;
    let base_error = cursor.when(!has(LAYER_IS_BASE), Cursor::float)?;
    let layers = field.bounds.len().max(has(LAYER_IS_BASE).into());
    let layer_error = |_| if has(HAS_LAYER_ERRORS) { cursor.float() } else { Some(0.0) };
    let mut errors: Vec<f64> = (0..layers).map(layer_error).collect::<Option<_>>()?;
    errors.insert(0, base_error.or(errors.first().copied())?);
    Some(ColumnEntry {
        summary: Summary { rows, ..summary },
        order: ROW_ORDERS[(flags & ROW_ORDER) as usize],
        layer_is_base: has(LAYER_IS_BASE),
        base_meets_bounds: false,
        stored_type,
        carried_error,
        guide,
        levels: errors.into_iter().map(|error| LevelEntry { error, extent: Extent::default() }).collect(),
        dictionary: (field.data_type == DataType::Text).then(Extent::default),
        notes: has(HAS_NOTES).then(Extent::default),
    })
}

fn read_summary(cursor: &mut Cursor) -> Option<Summary> {
    let flags = cursor.unsigned().filter(|&flags: &u32| flags < 2 * HAS_COUNTS)?;
    let mut summary = Summary::default();
    if flags & HAS_COUNTS != 0 {
        summary.missing = cursor.unsigned()?;
        summary.non_finite = cursor.unsigned()?;
        summary.fills = cursor.unsigned()?;
    }
    if flags & (FLOAT_RANGE | INTEGER_RANGE) != 0 {
        let is_float = flags & FLOAT_RANGE != 0;
        summary.range = Some((cursor.scalar(is_float)?, cursor.scalar(is_float)?));
        summary.sum = cursor.float()?;
    }
    Some(summary)
}

fn read_guide(cursor: &mut Cursor) -> Option<Guide> {
    let term =
        |cursor: &mut Cursor| Some(Term { column: cursor.unsigned()?, weight: f32::from_le_bytes(cursor.array()?) });
    Some(Guide { offset: cursor.float()?, terms: cursor.list(MAX_TERMS, term)? })
}
