//! Merging settled chunks, without adding to their error.
//!
//! A logger's exact rows are settled after a few kilobytes, which under a coarse bound leaves a chunk that is mostly
//! its directory. Such chunks are merged by storing their *decoded* values exactly, so the finest level does not change.
//! Those values lie on the bound's lattice, and cost about what they did before. The coarser levels are made anew from
//! them, within bounds that leave room for the error that they carry.

use crate::layout::directory::{ColumnEntry, Directory};
use crate::model::schema::Version;
use crate::write::encode::{EncodedChunk, encode_batch};
use crate::{Batch, Bound, Field, Mode, Result, Schema};

/// Covers the rounding in the bounds' own arithmetic, as a fraction of the coarser bound.
const MARGIN: f64 = 1e-12;

/// The schema to encode decoded values with, or `None` if the file's chunks cannot be merged.
pub(super) fn schema_for_decoded(schema: &Schema) -> Option<Schema> {
    // Format 1 cannot record a carried error, and a base that was asked for would miss its bound by it.
    let has_chosen_base = schema.fields.iter().any(|field| field.base_error.is_some());
    if schema.version == Version::V1 || schema.mode == Mode::Paper || has_chosen_base {
        return None;
    }
    let narrowed = |field: &Field| {
        let (finest, coarser) = field.bounds.split_last()?;
        let room = |bound: &Bound| {
            let left = bound.get() * (1.0 - MARGIN) - finest.get();
            Bound::new(if field.pointwise { left / (1.0 + finest.get()) } else { left }).ok()
        };
        let coarser = coarser.iter().map(|bound| if finest.is_exact() { Some(*bound) } else { room(bound) });
        Some(Field { bounds: coarser.chain([Some(Bound::EXACT)]).collect::<Option<_>>()?, ..field.clone() })
    };
    let fields = schema.fields.iter().map(narrowed).collect::<Option<_>>()?;
    Some(Schema { fields, ..schema.clone() }).filter(|schema| schema.check().is_ok())
}

/// `decoded` has the finest values of the chunks with these `directories`.
pub(super) fn encode(decoded: &Batch, directories: &[Directory], schema: &Schema) -> Result<EncodedChunk> {
    let mut chunk = encode_batch(decoded, schema)?;
    for (column, entry) in chunk.directory.columns.iter_mut().enumerate() {
        carry_over(entry, directories.iter().map(|directory| &directory.columns[column]));
    }
    Ok(chunk)
}

/// Makes the figures of `entry` those of the original values.
fn carry_over<'a>(entry: &mut ColumnEntry, old: impl Iterator<Item = &'a ColumnEntry> + Clone) {
    let carried = old.clone().filter_map(|old| old.levels.last()).map(|finest| finest.error).fold(0.0, f64::max);
    if carried == 0.0 {
        return;
    }
    entry.carried_error = carried;
    entry.summary = Default::default();
    old.for_each(|old| entry.summary.merge(&old.summary));
    // The sign of a computed NaN differs between CPUs.
    entry.summary.sum = if entry.summary.sum.is_nan() { f64::NAN } else { entry.summary.sum };
    for level in &mut entry.levels {
        // Both errors were rounded when they were measured, and so is their sum.
        let sum = (level.error.next_up() + carried.next_up()).next_up();
        level.error = if level.error == 0.0 { carried } else { sum };
    }
}
