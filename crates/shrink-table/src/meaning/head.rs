//! The first rows of a table, from which its time and its key are found.

use std::borrow::Cow;

use shrink_format::{Batch, Column, Scalar, Text, Values};

/// Enough to see several rounds of ten thousand sensors. Every mode's first chunk has them, unless the table is wide.
const HEAD_ROWS: usize = 1 << 16;
/// So many rows from the start are examples, and about as many from all over the rest.
pub(super) const EXAMPLE_ROWS: usize = 128;
/// Without a bound no value is at stake, so fewer rows are studied for the roles.
const GLANCED_ROWS: usize = 1 << 13;
/// Missing rows come in runs, so a mask is asked about so many at once.
const TILE_ROWS: usize = 512;

pub(crate) struct Head<'a> {
    batch: &'a Batch,
    pub(crate) rows: usize,
    examples: Vec<usize>,
}

impl<'a> Head<'a> {
    /// `first` is the table's first batch, and has all its columns.
    pub(crate) fn of(first: &'a Batch) -> Self {
        let rows = first.rows().min(HEAD_ROWS);
        let leading = rows.min(EXAMPLE_ROWS);
        // An odd step does not fall in with rows that alternate.
        let later = (leading..rows).step_by(((rows - leading) / EXAMPLE_ROWS) | 1);
        Self { batch: first, rows, examples: (0..leading).chain(later).collect() }
    }

    /// A column in the example rows.
    pub(crate) fn examples(&self, column: usize) -> Column {
        pick(&self.batch.columns[column], self.examples.iter().copied())
    }

    /// A column in all the rows.
    pub(crate) fn column(&self, column: usize) -> Cow<'a, Column> {
        self.start_of(column, self.rows)
    }

    /// A column in the first of them.
    pub(super) fn glance(&self, column: usize) -> Cow<'a, Column> {
        self.start_of(column, self.rows.min(GLANCED_ROWS))
    }

    fn start_of(&self, column: usize, rows: usize) -> Cow<'a, Column> {
        let whole = &self.batch.columns[column];
        if rows == self.batch.rows() { Cow::Borrowed(whole) } else { Cow::Owned(pick(whole, 0..rows)) }
    }
}

/// Some rows of a column, without notes.
pub(crate) fn pick(column: &Column, rows: impl Iterator<Item = usize> + Clone) -> Column {
    fn numbers<T: Copy>(all: &[T], rows: impl Iterator<Item = usize>) -> Values
    where
        Values: From<Vec<T>>,
    {
        rows.map(|row| all[row]).collect::<Vec<_>>().into()
    }
    let missing = column.missing.as_ref().map(|mask| rows.clone().map(|row| mask[row]).collect());
    let values = match &column.values {
        Values::Text(text) => rows.map(|row| text.get(row).unwrap_or_default()).collect::<Text>().into(),
        Values::F64(all) => numbers(all, rows),
        Values::F32(all) => numbers(all, rows),
        Values::I8(all) => numbers(all, rows),
        Values::I16(all) => numbers(all, rows),
        Values::I32(all) => numbers(all, rows),
        Values::I64(all) => numbers(all, rows),
        Values::U8(all) => numbers(all, rows),
        Values::U16(all) => numbers(all, rows),
        Values::U32(all) => numbers(all, rows),
        Values::U64(all) => numbers(all, rows),
        other => numbers(&other.to_f64(), rows),
    };
    Column { missing, ..Column::new(values) }
}

/// A column's numbers, or the ids of its text, with NaN where a row is missing or has a `declared` fill. Text has made
/// those cells missing already, so all sources look alike.
pub(crate) fn readings<'a>(column: &'a Column, declared: &[Scalar]) -> Cow<'a, [f64]> {
    let mut numbers = match &column.values {
        Values::F64(numbers) => Cow::Borrowed(&numbers[..]),
        other => Cow::Owned(other.to_f64()),
    };
    if let Some(mask) = column.missing.as_ref().filter(|mask| mask.any()) {
        for (numbers, mask) in numbers.to_mut().chunks_mut(TILE_ROWS).zip(mask.chunks(TILE_ROWS)) {
            if mask.all() {
                numbers.fill(f64::NAN);
            } else {
                mask.iter_ones().for_each(|row| numbers[row] = f64::NAN);
            }
        }
    }
    for fill in declared.iter().map(|fill| fill.to_f64()) {
        if numbers.contains(&fill) {
            numbers.to_mut().iter_mut().filter(|number| **number == fill).for_each(|number| *number = f64::NAN);
        }
    }
    numbers
}

/// The last decimal place that some finite `numbers` use, such as 0.01, or 0 if they have every digit.
pub(super) fn last_place(numbers: &[f64]) -> f64 {
    /// An `f32` is this close to the decimal that it stands for, as a share of its size.
    const NOISE: f64 = 1e-7;
    const MOST_PLACES: usize = 6;
    let mut scale = 1.0;
    for _ in 0..=MOST_PLACES {
        let is_whole = |scaled: f64| (scaled - scaled.round()).abs() <= (NOISE * scaled.abs()).min(0.01);
        if numbers.iter().all(|number| is_whole(number * scale)) {
            return 1.0 / scale;
        }
        scale *= 10.0;
    }
    0.0
}
