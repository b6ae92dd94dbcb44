//! Row groups to batches.

use std::collections::{HashSet, VecDeque};
use std::ops::Range;

use parquet::column::reader::{ColumnReader, get_column_reader};
use parquet::file::metadata::ParquetMetaData;
use shrink_format::{Batch, Column, DataType, Field, Schema, Text, TimeUnit, Values};

use super::cells::{has_far_time, read_column};
use super::description::Description;
use super::guard::guarded;
use super::kind::{Kind, without_unknown_type};
use super::pages::Pages;
use super::{categories, damaged, footer};
use crate::meaning::table::Batches;
use crate::support::input::{Input, Seekable};
use crate::{Cause, Error, Result};

/// Rows are read this many at a time, so that a chunk can end early once it has `MAX_CHUNK_TEXT` bytes of text.
const STEP_ROWS: usize = 1 << 10;
/// With one more step of this size, a chunk is still within what a reader decodes by default.
const MAX_CHUNK_TEXT: usize = 1 << 25;

/// Where the file leaves a choice, it is read as the source of the `stored` file was.
pub(crate) fn survey(input: &mut Input<'_>, stored: Option<&Schema>) -> Result<Schema> {
    let file = input.seekable()?;
    let footer = footer::read(file)?;
    let mut description = Description::of_footer(&footer)?;
    if description.kinds.is_empty() {
        return Err(Error::input("the Parquet file has no columns"));
    }
    let mut paths = footer.row_groups().iter().flat_map(|group| group.columns()).filter_map(|chunk| chunk.file_path());
    if let Some(path) = paths.find(|path| !path.is_empty()) {
        return Err(Error::input(format_args!("its rows are in other files, such as {path:?}: compress those")));
    }
    for column in description.categorical_columns() {
        if description.kinds[column] == Kind::Plain(DataType::Text) {
            description.categories.insert(column, all_categories(file, &footer, column)?);
        }
    }
    for (column, unit) in description.int96_units() {
        if needs_microseconds(file, &footer, column)? {
            *unit = TimeUnit::Microsecond;
        }
    }
    stored.into_iter().for_each(|stored| description.follow_units(stored));

    let kinds = &description.kinds;
    let fields =
        description.columns.iter().zip(kinds).map(|(column, kind)| Field::exact(column.name(), kind.data_type()));
    let mut schema = Schema::new(fields.collect());
    schema.source = description.to_source()?;
    Ok(schema)
}

/// The entries of a column's dictionaries, in order of first appearance.
fn all_categories(file: &mut dyn Seekable, footer: &ParquetMetaData, column: usize) -> Result<Vec<String>> {
    let mut known = HashSet::new();
    let mut all = Vec::new();
    for (at, group) in footer.row_groups().iter().enumerate() {
        let entries = Pages::open(file, group, column).and_then(|mut pages| guarded(|| categories::read(&mut pages)));
        let entries = entries.map_err(|error| in_chunk(footer, at, column, error))?;
        all.extend(entries.into_iter().flatten().filter(|entry| known.insert(entry.clone())));
    }
    Ok(all)
}

/// Whether a column of 96-bit timestamps has one that nanoseconds do not reach.
fn needs_microseconds(file: &mut dyn Seekable, footer: &ParquetMetaData, column: usize) -> Result<bool> {
    for group in 0..footer.num_row_groups() {
        let mut reader = open_column(file, footer, group, column)?;
        let rows = footer.row_group(group).num_rows() as usize;
        for start in (0..rows).step_by(STEP_ROWS) {
            let is_far = has_far_time(&mut reader, STEP_ROWS.min(rows - start));
            if is_far.map_err(|error| in_chunk(footer, group, column, error))? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

fn open_column(file: &mut dyn Seekable, footer: &ParquetMetaData, group: usize, column: usize) -> Result<ColumnReader> {
    let metadata = footer.row_group(group);
    let pages = Pages::open(file, metadata, column).map_err(|error| in_chunk(footer, group, column, error))?;
    Ok(get_column_reader(metadata.schema_descr().column(column), Box::new(pages)))
}

fn in_chunk(footer: &ParquetMetaData, group: usize, column: usize, error: Error) -> Error {
    let name = footer.file_metadata().schema().get_fields()[column].name();
    match damaged(format_args!("column {name:?}, row group {group}"), error) {
        Error::Input(sentence) => Cause::BadInput.with(sentence).in_column(name).into(),
        other => other,
    }
}

pub(crate) fn batches<'a>(input: &'a mut Input<'_>, schema: &Schema) -> Result<Box<dyn Batches + 'a>> {
    let file = input.seekable()?;
    let footer = footer::read(file)?;
    let mut description = Description::of_footer(&footer)?;
    description.follow_units(schema);
    Ok(Box::new(Rows {
        file,
        footer,
        kinds: description.kinds,
        chunk_rows: schema.chunk_rows(),
        groups_opened: 0,
        readers: Vec::new(),
        rows_left: 0,
        waiting: VecDeque::new(),
    }))
}

struct Rows<'a> {
    file: &'a mut dyn Seekable,
    footer: ParquetMetaData,
    kinds: Vec<Kind>,
    chunk_rows: usize,
    groups_opened: usize,
    /// Those of the open row group, which has `rows_left`.
    readers: Vec<ColumnReader>,
    rows_left: usize,
    /// The rest of a step that had too much text for one chunk.
    waiting: VecDeque<Batch>,
}

impl Rows<'_> {
    /// Opens row groups until one has rows.
    fn has_rows(&mut self) -> Result<bool> {
        while self.rows_left == 0 {
            let Some(group) = self.footer.row_groups().get(self.groups_opened) else { return Ok(false) };
            self.readers.clear();
            for column in 0..self.kinds.len() {
                self.readers.push(open_column(self.file, &self.footer, self.groups_opened, column)?);
            }
            self.groups_opened += 1;
            self.rows_left = group.num_rows() as usize;
        }
        Ok(true)
    }

    fn step(&mut self, rows: usize) -> Result<Batch> {
        self.rows_left -= rows;
        let mut columns = Vec::new();
        for (at, (reader, kind)) in self.readers.iter_mut().zip(&self.kinds).enumerate() {
            let column = read_column(reader, kind, rows);
            columns.push(column.map_err(|error| in_chunk(&self.footer, self.groups_opened - 1, at, error))?);
        }
        Ok(Batch::new(columns))
    }

    /// Up to `most` rows, with no more text than a chunk takes unless they are one row.
    fn small_step(&mut self, most: usize) -> Result<Option<Batch>> {
        let mut step = match self.waiting.pop_front() {
            Some(step) => step,
            None if self.has_rows()? => self.step(STEP_ROWS.min(self.rows_left).min(most))?,
            None => return Ok(None),
        };
        while step.rows() > 1 && text_bytes(&step) > MAX_CHUNK_TEXT {
            let half = step.rows() / 2;
            self.waiting.push_front(slice(&step, half..step.rows()));
            step = slice(&step, 0..half);
        }
        Ok(Some(step))
    }
}

impl Batches for Rows<'_> {
    fn next(&mut self, _spare: Option<Batch>) -> Result<Option<Batch>> {
        let mut steps = Vec::new();
        let mut rows = 0;
        let mut bytes = 0;
        while rows < self.chunk_rows
            && bytes < MAX_CHUNK_TEXT
            && let Some(step) = self.small_step(self.chunk_rows - rows)?
        {
            rows += step.rows();
            bytes += text_bytes(&step);
            steps.push(step);
        }
        Ok((rows > 0).then(|| Batch::concat(&steps)).transpose()?)
    }

    fn notices(&self) -> Vec<crate::Message> {
        let columns = self.footer.file_metadata().schema().get_fields().iter();
        let unknown = columns.filter_map(|column| without_unknown_type(column));
        unknown
            .map(|column| format!("column {:?} has an unknown logical type, which is not kept", column.name()).into())
            .collect()
    }
}

fn text_bytes(batch: &Batch) -> usize {
    let of_column = |column: &Column| match &column.values {
        Values::Text(text) => text.dictionary.iter().map(String::len).sum(),
        _ => 0,
    };
    batch.columns.iter().map(of_column).sum()
}

fn slice(batch: &Batch, rows: Range<usize>) -> Batch {
    let of_column = |column: &Column| {
        let values = if let Values::Text(text) = &column.values {
            let cell = |row| text.get(row).filter(|_| !column.is_missing(row)).unwrap_or_default();
            rows.clone().map(cell).collect::<Text>().into()
        } else {
            let mut values = column.values.clone();
            let width = values.width() as usize;
            values.as_bytes_mut().copy_within(rows.start * width..rows.end * width, 0);
            values.resize(rows.len());
            values
        };
        Column { missing: column.missing.as_ref().map(|mask| mask[rows.clone()].to_bitvec()), ..Column::new(values) }
    };
    Batch::new(batch.columns.iter().map(of_column).collect())
}
