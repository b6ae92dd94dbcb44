//! Comparing a file with its original.

use std::io::{Read, Seek};

use shrink_format::{Bound, Column, Field, Info, Level, Reader, Selection, Values};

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
    let (mut schema, fields) = (table.schema.clone(), &info.schema.fields);
    let is_same = |(a, b): (&Field, &Field)| a.name == b.name && a.data_type == b.data_type;
    if schema.fields.len() != fields.len() || !schema.fields.iter().zip(fields).all(is_same) {
        return Err(Error::Mismatch("it has other columns".to_owned()));
    } else if schema.layout.as_ref().zip(info.schema.layout.as_ref()).is_some_and(|(a, b)| {
        // Appending leaves the stored first axis as it was, and the rows are counted below.
        (a.fortran_order, a.shape.get(1..)) != (b.fortran_order, b.shape.get(1..))
    }) {
        return Err(Error::Mismatch("it has another shape or order".to_owned()));
    }
    // The mode decides where chunks end.
    schema.mode = info.schema.mode;
    let other_length = || Error::Mismatch("it has another number of rows".to_owned());
    for depth in 0..=fields.iter().map(|field| field.bounds.len()).max().unwrap_or(0) {
        let bounds: Vec<_> = fields.iter().map(|field| bound_at(field, depth)).collect();
        let levels = bounds.iter().map(|bound| bound.map_or(Level::Base, Level::Within)).enumerate();
        let selection = levels.fold(Selection::default(), |chosen, (at, level)| chosen.column_level(at, level));
        let mut batches = table.batches(&mut original, &schema)?;
        for part in reader.read(&selection)? {
            let part = part?;
            let batch =
                batches.next(None)?.filter(|batch| batch.rows() == part.batch.rows()).ok_or_else(other_length)?;
            for (at, (original, decoded)) in batch.columns.iter().zip(&part.batch.columns).enumerate() {
                let limit = bounds[at].map_or(part.errors[at], Bound::get);
                if let Some(row) = first_miss(original, decoded, limit, bounds[at] == Some(Bound::EXACT)) {
                    let (name, row) = (&fields[at].name, part.first_row + row as u64);
                    return Err(Error::Mismatch(format!("column {name:?}, row {row} is not within {limit}")));
                }
            }
        }
        if batches.next(None)?.is_some() {
            return Err(other_length());
        }
    }
    Ok(info)
}

/// The bound after `depth` layers, or `None` for the base.
fn bound_at(field: &Field, depth: usize) -> Option<Bound> {
    if field.always_exact { Some(Bound::EXACT) } else { field.bounds.iter().take(depth).next_back().copied() }
}

/// The columns have the same type and length, and at least one row.
fn first_miss(original: &Column, decoded: &Column, limit: f64, is_exact: bool) -> Option<usize> {
    let rows = original.values.len();
    let (ours, theirs) = (original.values.as_bytes(), decoded.values.as_bytes());
    let width = ours.len() / rows.max(1);
    let has_same_bits = |row: usize| ours[row * width..][..width] == theirs[row * width..][..width];
    let (a, b) = (original.values.to_f64(), decoded.values.to_f64());
    let is_close = |row: usize| match (&original.values, &decoded.values) {
        (Values::Text(a), Values::Text(b)) => a.get(row) == b.get(row),
        _ if is_exact || !a[row].is_finite() => has_same_bits(row),
        (Values::I64(a), Values::I64(b)) => a[row].abs_diff(b[row]) <= limit as u64,
        (Values::U64(a), Values::U64(b)) => a[row].abs_diff(b[row]) <= limit as u64,
        _ => (a[row] - b[row]).abs() <= limit,
    };
    let is_missing = |column: &Column, row: usize| column.missing.as_ref().is_some_and(|mask| mask[row]);
    (0..rows).find(|&row| match (is_missing(original, row), is_missing(decoded, row)) {
        (false, false) => !is_close(row),
        (ours, theirs) => ours != theirs,
    })
}
