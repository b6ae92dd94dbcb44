//! Row groups to batches.

use std::collections::HashSet;

use parquet::column::reader::{ColumnReader, get_column_reader};
use parquet::file::metadata::ParquetMetaData;
use shrink_format::{Batch, DataType, Field, Schema, Values};

use super::cells::read_column;
use super::description::{Description, read_footer};
use super::guard::guarded;
use super::kind::Kind;
use super::pages::Pages;
use super::{categories, damaged};
use crate::input::{Input, Seekable};
use crate::source::{Batches, free_value_columns};
use crate::{Error, Result};

/// Rows are read this many at a time, so that a chunk can end early once it has `MAX_CHUNK_TEXT` bytes of text.
const STEP_ROWS: usize = 1 << 14;
const MAX_CHUNK_TEXT: usize = 1 << 26;

pub(crate) fn survey(input: &mut Input<'_>) -> Result<Schema> {
    let file = input.seekable()?;
    let footer = read_footer(file)?;
    let mut description = Description::of_footer(&footer);
    let kinds = description.kinds()?;
    if kinds.is_empty() {
        return Err(Error::input("the Parquet file has no columns"));
    }
    let mut paths = footer.row_groups().iter().flat_map(|group| group.columns()).filter_map(|chunk| chunk.file_path());
    if let Some(path) = paths.find(|path| !path.is_empty()) {
        return Err(Error::input(format_args!("its rows are in other files, such as {path:?}: compress those")));
    }
    for column in description.categorical_columns() {
        if kinds[column] == Kind::Plain(DataType::Text) {
            description.categories.insert(column, all_categories(file, &footer, column)?);
        }
    }

    let fields =
        description.columns.iter().zip(&kinds).map(|(column, kind)| Field::exact(column.name(), kind.data_type()));
    let mut schema = Schema::new(fields.collect());
    let index = description.index_names();
    free_value_columns(&mut schema.fields, |column| {
        matches!(kinds[column], Kind::Plain(_)) && !index.iter().any(|name| name == description.columns[column].name())
    });
    schema.source = description.to_source()?;
    Ok(schema)
}

/// The entries of a column's dictionaries, in order of first appearance.
fn all_categories(file: &mut dyn Seekable, footer: &ParquetMetaData, column: usize) -> Result<Vec<String>> {
    let (mut known, mut all) = (HashSet::new(), Vec::new());
    for (at, group) in footer.row_groups().iter().enumerate() {
        let entries = Pages::open(file, group, column).and_then(|mut pages| guarded(|| categories::read(&mut pages)));
        let entries = entries.map_err(|error| in_chunk(footer, at, column, error))?;
        all.extend(entries.into_iter().flatten().filter(|entry| known.insert(entry.clone())));
    }
    Ok(all)
}

fn in_chunk(footer: &ParquetMetaData, group: usize, column: usize, error: Error) -> Error {
    let name = footer.file_metadata().schema().get_fields()[column].name();
    damaged(format_args!("column {name:?}, row group {group}"), error)
}

pub(crate) fn batches<'a>(input: &'a mut Input<'_>, chunk_rows: usize) -> Result<Box<dyn Batches + 'a>> {
    let file = input.seekable()?;
    let footer = read_footer(file)?;
    let kinds = Description::of_footer(&footer).kinds()?;
    Ok(Box::new(Rows { file, footer, kinds, chunk_rows, groups_opened: 0, readers: Vec::new(), rows_left: 0 }))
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
}

impl Rows<'_> {
    /// Opens row groups until one has rows.
    fn has_rows(&mut self) -> Result<bool> {
        while self.rows_left == 0 {
            let Some(group) = self.footer.row_groups().get(self.groups_opened) else { return Ok(false) };
            self.readers.clear();
            for column in 0..self.kinds.len() {
                let pages = Pages::open(self.file, group, column);
                let pages = pages.map_err(|error| in_chunk(&self.footer, self.groups_opened, column, error))?;
                self.readers.push(get_column_reader(group.schema_descr().column(column), Box::new(pages)));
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
}

impl Batches for Rows<'_> {
    fn next(&mut self, _spare: Option<Batch>) -> Result<Option<Batch>> {
        let (mut steps, mut rows, mut text_bytes) = (Vec::new(), 0, 0);
        while rows < self.chunk_rows && text_bytes < MAX_CHUNK_TEXT && self.has_rows()? {
            let step = self.step(STEP_ROWS.min(self.rows_left).min(self.chunk_rows - rows))?;
            rows += step.rows();
            for column in &step.columns {
                if let Values::Text(text) = &column.values {
                    text_bytes += text.dictionary.iter().map(String::len).sum::<usize>();
                }
            }
            steps.push(step);
        }
        Ok((rows > 0).then(|| Batch::concat(&steps)).transpose()?)
    }
}
