//! Comparing a file with its original.

use std::io::{Read, Seek};

use shrink_format::{Batch, Bound, Column, Field, Info, Level, Reader, Selection, Values};

use crate::input::Input;
use crate::table::Table;
use crate::{Error, Options, Result};

/// Checks the file's checksums, and every value of `original` against the base's stored error and each layer's
/// bound. It compares values, not their spelling. The reader must be able to seek.
pub fn verify(reader: &mut Reader<'_>, mut original: impl Read + Seek, options: &Options) -> Result<Info> {
    let info = reader.verify()?;
    let mut original = Input::new(&mut original)?;
    let mut table = Table::survey(&mut original, options, Some(&info.schema))?;
    table.take_series_name(&info.schema);
    let (schema, fields) = (&table.schema, &info.schema.fields);
    let is_same = |(a, b): (&Field, &Field)| a.name == b.name && a.data_type == b.data_type;
    if schema.fields.len() != fields.len() || !schema.fields.iter().zip(fields).all(is_same) {
        return Err(Error::Mismatch("it has other columns".to_owned()));
    } else if schema.layout.as_ref().zip(info.schema.layout.as_ref()).is_some_and(|(a, b)| {
        // Appending leaves the stored first axis as it was, and the rows are counted below.
        (a.fortran_order, a.shape.get(1..)) != (b.fortran_order, b.shape.get(1..))
    }) {
        return Err(Error::Mismatch("it has another shape or order".to_owned()));
    }
    let other_length = || Error::Mismatch("it has another number of rows".to_owned());
    for depth in 0..=fields.iter().map(|field| field.bounds.len()).max().unwrap_or(0) {
        let bounds: Vec<_> = fields.iter().map(|field| bound_at(field, depth)).collect();
        let levels = bounds.iter().map(|bound| bound.map_or(Level::Base, Level::Within)).enumerate();
        let selection = levels.fold(Selection::default(), |chosen, (at, level)| chosen.column_level(at, level));
        let mut batches = table.batches(&mut original, schema)?;
        // After an append, the file's chunks end elsewhere than the original's batches.
        let (mut batch, mut compared) = (Batch::default(), 0);
        for part in reader.read(&selection)? {
            let (part, mut start) = (part?, 0);
            while start < part.batch.rows() {
                while compared == batch.rows() {
                    (batch, compared) = (batches.next(None)?.ok_or_else(other_length)?, 0);
                }
                let count = (batch.rows() - compared).min(part.batch.rows() - start);
                for (at, (original, decoded)) in batch.columns.iter().zip(&part.batch.columns).enumerate() {
                    let (limit, is_exact) =
                        (bounds[at].map_or(part.errors[at], Bound::get), bounds[at] == Some(Bound::EXACT));
                    let pairs = (compared..compared + count).zip(start..);
                    if let Some(row) = first_miss(original, decoded, pairs, limit, is_exact) {
                        let (name, row) = (&fields[at].name, part.first_row + row as u64);
                        return Err(Error::Mismatch(format!("column {name:?}, row {row} is not within {limit}")));
                    }
                }
                (compared, start) = (compared + count, start + count);
            }
        }
        while compared == batch.rows() {
            let Some(next) = batches.next(None)? else { break };
            (batch, compared) = (next, 0);
        }
        if compared < batch.rows() {
            return Err(other_length());
        }
    }
    Ok(info)
}

/// The bound after `depth` layers, or `None` for the base.
fn bound_at(field: &Field, depth: usize) -> Option<Bound> {
    if field.always_exact { Some(Bound::EXACT) } else { field.bounds.iter().take(depth).next_back().copied() }
}

/// Of `pairs` of rows in two columns of one type, the decoded row of the first that differ.
fn first_miss(
    original: &Column,
    decoded: &Column,
    mut pairs: impl Iterator<Item = (usize, usize)>,
    limit: f64,
    is_exact: bool,
) -> Option<usize> {
    let (ours, theirs, width) =
        (original.values.as_bytes(), decoded.values.as_bytes(), original.values.width() as usize);
    let (a, b) = (original.values.to_f64(), decoded.values.to_f64());
    let is_close = |i: usize, j: usize| match (&original.values, &decoded.values) {
        (Values::Text(a), Values::Text(b)) => a.get(i) == b.get(j),
        _ if is_exact || !a[i].is_finite() => ours[i * width..][..width] == theirs[j * width..][..width],
        (Values::I64(a), Values::I64(b)) => a[i].abs_diff(b[j]) <= limit as u64,
        (Values::U64(a), Values::U64(b)) => a[i].abs_diff(b[j]) <= limit as u64,
        _ => (a[i] - b[j]).abs() <= limit,
    };
    let is_missing = |column: &Column, row: usize| column.missing.as_ref().is_some_and(|mask| mask[row]);
    let miss = pairs.find(|&(i, j)| match (is_missing(original, i), is_missing(decoded, j)) {
        (false, false) => !is_close(i, j),
        (ours, theirs) => ours != theirs,
    });
    miss.map(|(_, row)| row)
}
