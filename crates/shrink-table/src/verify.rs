//! Comparing a file with its original.

use std::io::{Read, Seek};
use std::ops::Range;

use shrink_format::{Batch, Bound, Column, Field, Info, Layout, Level, Reader, Selection, Values};

use crate::input::Input;
use crate::rows::Batches;
use crate::{Error, Options, Result, source};

/// Checks the file's checksums, and every value of `original` against the base's stored error and each layer's bound.
///
/// It compares values, not their spelling, and answers a difference with [`Error::Mismatch`]. The original is read as
/// the file's source was, so the default `options` will do. The reader must be able to seek.
pub fn verify(reader: &mut Reader<'_>, mut original: impl Read + Seek, options: &Options) -> Result<Info> {
    let info = reader.verify()?;
    let stored = &info.schema;
    let mut original = Input::new(&mut original)?;
    let found = source::survey(&mut original, options, Some(stored))?;
    if let Some(difference) = source::column_difference(&found, stored) {
        return Err(Error::Mismatch(difference));
    }
    if let (Some(found), Some(stored)) = (&found.layout, &stored.layout)
        && !is_same_layout(found, stored)
    {
        return Err(Error::Mismatch("it has another shape or order".to_owned()));
    }
    let most_layers = stored.fields.iter().map(|field| field.bounds.len()).max().unwrap_or(0);
    for layers in 0..=most_layers {
        let batches = source::batches(&mut original, &found)?;
        compare(reader, &stored.fields, layers, Original { batches, batch: Batch::default(), compared: 0 })?;
    }
    Ok(info)
}

/// Appending leaves the stored first axis as it was, so that is left to the count of rows.
fn is_same_layout(found: &Layout, stored: &Layout) -> bool {
    found.fortran_order == stored.fortran_order && found.shape.get(1..) == stored.shape.get(1..)
}

/// The original's rows. After an append, its batches end elsewhere than the file's chunks.
struct Original<'a> {
    batches: Box<dyn Batches + 'a>,
    batch: Batch,
    /// The rows of `batch` that have been taken.
    compared: usize,
}

impl Original<'_> {
    /// Up to `most` of the next rows, as rows of `batch`. `None` at the end.
    fn take(&mut self, most: usize) -> Result<Option<Range<usize>>> {
        while self.compared == self.batch.rows() {
            let Some(next) = self.batches.next(None)? else { return Ok(None) };
            (self.batch, self.compared) = (next, 0);
        }
        let rows = self.compared..self.batch.rows().min(self.compared + most);
        self.compared = rows.end;
        Ok(Some(rows))
    }
}

/// Compares all rows, as decoded from the base and so many layers.
fn compare(reader: &mut Reader<'_>, fields: &[Field], layers: usize, mut original: Original<'_>) -> Result<()> {
    let other_length = || Error::Mismatch("it has another number of rows".to_owned());
    let bounds: Vec<_> = fields.iter().map(|field| bound_after(field, layers)).collect();
    let mut selection = Selection::default();
    for (column, bound) in bounds.iter().enumerate() {
        selection = selection.column_level(column, bound.map_or(Level::Base, Level::Within));
    }
    for part in reader.read(&selection)? {
        let part = part?;
        let mut start = 0;
        while start < part.batch.rows() {
            let rows = original.take(part.batch.rows() - start)?.ok_or_else(other_length)?;
            for (at, bound) in bounds.iter().enumerate() {
                let limit = bound.map_or(part.errors[at], Bound::get);
                let is_exact = *bound == Some(Bound::EXACT);
                let pairs = rows.clone().zip(start..);
                if let Some(row) =
                    first_miss(&original.batch.columns[at], &part.batch.columns[at], pairs, limit, is_exact)
                {
                    let (name, row) = (&fields[at].name, part.first_row + row as u64);
                    return Err(Error::Mismatch(format!("column {name:?}, row {row} is not within {limit}")));
                }
            }
            start += rows.len();
        }
    }
    if original.take(1)?.is_some() { Err(other_length()) } else { Ok(()) }
}

/// `None` for the base.
fn bound_after(field: &Field, layers: usize) -> Option<Bound> {
    if field.always_exact { Some(Bound::EXACT) } else { field.bounds.iter().take(layers).next_back().copied() }
}

/// Of `pairs` of rows in two columns of one type, the decoded row of the first that differ.
fn first_miss(
    original: &Column,
    decoded: &Column,
    mut pairs: impl Iterator<Item = (usize, usize)>,
    limit: f64,
    is_exact: bool,
) -> Option<usize> {
    let (original_bytes, decoded_bytes) = (original.values.as_bytes(), decoded.values.as_bytes());
    let width = original.values.width() as usize;
    let has_same_bits =
        |i: usize, j: usize| original_bytes[i * width..][..width] == decoded_bytes[j * width..][..width];
    let (original_floats, decoded_floats) = (original.values.to_f64(), decoded.values.to_f64());
    let is_close = |i: usize, j: usize| match (&original.values, &decoded.values) {
        (Values::Text(a), Values::Text(b)) => a.get(i) == b.get(j),
        _ if is_exact || !original_floats[i].is_finite() => has_same_bits(i, j),
        (Values::I64(a), Values::I64(b)) => a[i].abs_diff(b[j]) <= limit as u64,
        (Values::U64(a), Values::U64(b)) => a[i].abs_diff(b[j]) <= limit as u64,
        _ => (original_floats[i] - decoded_floats[j]).abs() <= limit,
    };
    let miss = pairs.find(|&(i, j)| match (original.is_missing(i), decoded.is_missing(j)) {
        (false, false) => !is_close(i, j),
        (was_missing, is_missing) => was_missing != is_missing,
    });
    miss.map(|(_, row)| row)
}
