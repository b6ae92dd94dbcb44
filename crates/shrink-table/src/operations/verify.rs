//! Comparing a file with its original.

use std::io::{Read, Seek};
use std::ops::Range;

use rayon::prelude::*;
use serde::Serialize;
use shrink_format::{Batch, Bound, Column, Field, Info, Key, Layout, Level, Reader, Schema, Selection, Values};

use crate::meaning::names::column_names;
use crate::meaning::table::Batches;
use crate::source::text;
use crate::support::error::mismatch;
use crate::support::input::Input;
use crate::support::wording;
use crate::{Cause, Error, Options, Result, source};

/// How a file differs from its original, within its bounds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The file's columns and sizes.
    pub info: Info,
    /// The base and then the layers of each column that is not always exact.
    pub levels: Vec<LevelErrors>,
}

/// The errors of one column at one level. Each is a decoded value less its original; missing cells, fill values, NaN
/// and infinities are exact, and do not count.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LevelErrors {
    /// The column's name.
    pub column: String,
    /// The level's name, such as `base`, `0.25` or `0.1%each`.
    pub level: String,
    /// The largest error, without its sign.
    pub largest: f64,
    /// The mean error, which shows a bias.
    pub mean: f64,
    /// The root of the mean squared error.
    pub rms: f64,
}

/// [`compare`](crate::compare), with faults and messages.
pub fn compare(reader: &mut Reader<'_>, mut original: impl Read + Seek, options: &Options) -> Result<Comparison> {
    let info = reader.verify()?;
    let stored = &info.schema;
    let columns = column_names(stored);
    let mut original = Input::new(&mut original)?;
    let found = source::survey(&mut original, options, stored)?;
    if let Some(difference) = source::column_difference(&found, stored) {
        return Err(mismatch(difference).into());
    }
    if let (Some(found), Some(stored)) = (&found.layout, &stored.layout)
        && !is_same_layout(found, stored)
    {
        return Err(mismatch("it has another shape or order").into());
    }
    let passes = match compare_levels(reader, stored, &mut original, &found, source::batches) {
        // A file does not say which version found its rows.
        Err(error) if is_mismatch(&error) && text::is_source_of(&found) && text::is_table(&found)? => {
            compare_levels(reader, stored, &mut original, &found, text::lenient_batches).map_err(|_| error)?
        }
        passes => passes?,
    };
    let mut levels = Vec::new();
    for (at, field) in stored.fields.iter().enumerate().filter(|(_, field)| !field.always_exact) {
        let layers = field.bounds.iter().map(|bound| wording::bound(bound.get(), field.pointwise));
        let names = ["base".to_owned()].into_iter().chain(layers);
        levels.extend(names.zip(&passes).map(|(level, sums)| sums[at].errors(columns[at].clone(), level)));
    }
    Ok(Comparison { info, levels })
}

type ReadBatches = for<'a> fn(&'a mut Input<'_>, &Schema) -> Result<Box<dyn Batches + 'a>>;

/// For the base and each layer, the errors of each column. `found` describes the `original`.
fn compare_levels(
    reader: &mut Reader<'_>,
    stored: &Schema,
    original: &mut Input<'_>,
    found: &Schema,
    read: ReadBatches,
) -> Result<Vec<Vec<ErrorSums>>> {
    let most_layers = stored.fields.iter().map(|field| field.bounds.len()).max().unwrap_or(0);
    let of_level = |layers: usize| {
        let rows = Original { batches: read(original, found)?, batch: Batch::default(), compared: 0 };
        compare_level(reader, stored, layers, rows)
    };
    (0..=most_layers).map(of_level).collect()
}

fn is_mismatch(error: &Error) -> bool {
    matches!(error, Error::Fault(fault) if fault.cause == Cause::Differs)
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
fn compare_level(
    reader: &mut Reader<'_>,
    schema: &Schema,
    layers: usize,
    mut original: Original<'_>,
) -> Result<Vec<ErrorSums>> {
    let other_length = || mismatch("it has another number of rows");
    let mut selection = Selection::default();
    for (at, field) in schema.fields.iter().enumerate() {
        selection = selection.column_level(at, level_after(field, layers));
    }
    let mut sums = vec![ErrorSums::default(); schema.fields.len()];
    for part in reader.read(&selection)? {
        let part = part?;
        let mut start = 0;
        while start < part.batch.rows() {
            let rows = original.take(part.batch.rows() - start)?.ok_or_else(other_length)?;
            let original = &original.batch;
            let check = |(at, sums): (usize, &mut ErrorSums)| {
                let promise = Promise {
                    field: &schema.fields[at],
                    layer: last_layer(&schema.fields[at], layers),
                    base_error: part.errors[at],
                    keys: schema.key.map(|key| &original.columns[key]),
                };
                let pairs = rows.clone().zip(start..);
                let (row, limit) = promise.first_miss(&original.columns[at], &part.batch.columns[at], pairs, sums)?;
                let (name, row) = (&column_names(schema)[at], part.first_row + row as u64);
                Some(
                    mismatch(format_args!("column {name:?}, row {row} is not within {limit}"))
                        .in_column(name)
                        .in_row(row),
                )
            };
            if let Some(miss) = sums.par_iter_mut().enumerate().find_map_first(check) {
                return Err(miss.into());
            }
            start += rows.len();
        }
    }
    if original.take(1)?.is_some() { Err(other_length().into()) } else { Ok(sums) }
}

/// The finest of a column's first so many layers, or `None` for the base.
fn last_layer(field: &Field, layers: usize) -> Option<usize> {
    if field.always_exact { Some(0) } else { layers.min(field.bounds.len()).checked_sub(1) }
}

fn level_after(field: &Field, layers: usize) -> Level {
    match last_layer(field, layers) {
        None => Level::Base,
        Some(layer) if layer + 1 == field.bounds.len() => Level::Finest,
        Some(layer) if field.pointwise => Level::Pointwise(field.bounds[layer]),
        Some(layer) => Level::Within(field.bounds[layer]),
    }
}

/// What a file promises of one column at one level.
struct Promise<'a> {
    field: &'a Field,
    /// `None` for the base.
    layer: Option<usize>,
    base_error: f64,
    /// The original's key column.
    keys: Option<&'a Column>,
}

impl Promise<'_> {
    /// The largest error allowed for the original's `row`, which holds `value`.
    fn limit(&self, row: usize, value: f64) -> f64 {
        match (self.layer, self.keys) {
            (None, _) => self.base_error,
            (Some(layer), _) if self.field.pointwise => self.field.bounds[layer].get() * value.abs(),
            (Some(layer), Some(keys)) if !self.field.key_shares.is_empty() => {
                self.field.bound_for(layer, &Key::at(keys, row)).get()
            }
            (Some(layer), _) => self.field.bounds[layer].get(),
        }
    }

    /// Of `pairs` of rows in two columns of one type, the decoded row of the first that differ, and its limit.
    fn first_miss(
        &self,
        original: &Column,
        decoded: &Column,
        pairs: impl Iterator<Item = (usize, usize)>,
        sums: &mut ErrorSums,
    ) -> Option<(usize, f64)> {
        let width = original.values.width() as usize;
        let (original_bytes, decoded_bytes) = (original.values.as_bytes(), decoded.values.as_bytes());
        let (original_floats, decoded_floats) = (original.values.to_f64(), decoded.values.to_f64());
        let is_exact = self.layer.is_some_and(|layer| self.field.bounds[layer] == Bound::EXACT);
        let is_fill = |value: f64| self.field.fills.iter().any(|fill| fill.to_f64() == value);
        for (i, j) in pairs {
            let value = original_floats[i];
            let is_reading = value.is_finite() && !is_fill(value);
            let limit = if is_reading && !original.is_missing(i) { self.limit(i, value) } else { 0.0 };
            let mut add_whole = |error: i128| {
                sums.add(error as f64);
                error.unsigned_abs() <= limit as u128
            };
            let holds = match (&original.values, &decoded.values) {
                _ if original.is_missing(i) || decoded.is_missing(j) => original.is_missing(i) == decoded.is_missing(j),
                (Values::Text(a), Values::Text(b)) => a.get(i) == b.get(j),
                (Values::I64(a), Values::I64(b)) if is_reading => add_whole(i128::from(b[j]) - i128::from(a[i])),
                (Values::U64(a), Values::U64(b)) if is_reading => add_whole(i128::from(b[j]) - i128::from(a[i])),
                _ if is_exact || !is_reading => {
                    original_bytes[i * width..][..width] == decoded_bytes[j * width..][..width]
                }
                _ => {
                    sums.add(decoded_floats[j] - value);
                    (decoded_floats[j] - value).abs() <= limit
                }
            };
            if !holds {
                return Some((j, limit));
            }
        }
        None
    }
}

/// The sums are in units of the largest error so far, so that they neither overflow nor vanish.
#[derive(Clone, Copy, Default)]
struct ErrorSums {
    count: u64,
    largest: f64,
    sum: f64,
    squares: f64,
}

impl ErrorSums {
    fn add(&mut self, error: f64) {
        self.count += 1;
        if error.abs() > self.largest {
            let scale = self.largest / error.abs();
            self.sum *= scale;
            self.squares *= scale * scale;
            self.largest = error.abs();
        }
        if error != 0.0 {
            let share = error / self.largest;
            self.sum += share;
            self.squares += share * share;
        }
    }

    fn errors(&self, column: String, level: String) -> LevelErrors {
        let count = self.count.max(1) as f64;
        let mean = self.sum / count * self.largest;
        LevelErrors { column, level, largest: self.largest, mean, rms: (self.squares / count).sqrt() * self.largest }
    }
}
