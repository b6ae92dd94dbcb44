//! NumPy arrays. A matrix in row order is a table; any other array is one series, in the order of its file.

mod header;

use std::io::{self, Read, Write};

use shrink_format::{Batch, Column, Field, Layout, Reader, Schema, Selection, Values};

use self::header::Header;
use crate::options::is_number;
use crate::table::Batches;
use crate::{Error, Result};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";
/// The first byte of [`Schema::source`]. The second is 1 for a big-endian array, else 0.
pub(crate) const TAG: u8 = b'N';
/// Beyond this, a chunk has too few rows to pay for each column's overhead.
const MAX_COLUMNS: u64 = 4096;

fn column_count(layout: &Layout) -> usize {
    match layout.shape[..] {
        [_, columns @ 1..=MAX_COLUMNS] if !layout.fortran_order => columns as usize,
        _ => 1,
    }
}

fn fill(input: &mut impl Read, bytes: &mut [u8]) -> Result<()> {
    input.read_exact(bytes).map_err(|error| match error.kind() {
        io::ErrorKind::UnexpectedEof => Error::input("the file ends before the array does"),
        _ => error.into(),
    })
}

fn swap_bytes(values: &mut Values, width: usize) {
    values.as_bytes_mut().chunks_exact_mut(width).for_each(<[u8]>::reverse);
}

pub(crate) fn survey(mut input: impl Read) -> Result<Schema> {
    let Header { data_type, big_endian, layout, .. } = Header::read(&mut input)?;
    let columns = column_count(&layout);
    let field = |column: usize| {
        let name = if columns == 1 { "value".to_owned() } else { column.to_string() };
        let mut field = Field::exact(name, data_type.clone());
        field.always_exact = !is_number(&data_type);
        field
    };
    let mut schema = Schema::new((0..columns).map(field).collect());
    (schema.layout, schema.source) = (Some(layout), vec![TAG, big_endian.into()]);
    Ok(schema)
}

pub(crate) struct Rows<R> {
    input: R,
    header: Header,
    chunk_rows: usize,
    rows_left: u64,
    interleaved: Vec<u8>,
}

impl<R: Read> Rows<R> {
    pub(crate) fn new(mut input: R, chunk_rows: usize) -> Result<Self> {
        let header = Header::read(&mut input)?;
        let rows_left = header.cells()? / column_count(&header.layout) as u64;
        Ok(Self { input, header, chunk_rows, rows_left, interleaved: Vec::new() })
    }
}

impl<R: Read> Batches for Rows<R> {
    fn next(&mut self, spare: Option<Batch>) -> Result<Option<Batch>> {
        if self.rows_left == 0 {
            let is_at_end = self.input.read(&mut [0])? == 0;
            return if is_at_end {
                Ok(None)
            } else {
                Err(Error::input("more data follows the array, and would be lost"))
            };
        }
        let (columns, width) = (column_count(&self.header.layout), self.header.width);
        let rows = self.rows_left.min(self.chunk_rows as u64) as usize;
        self.rows_left -= rows as u64;
        let empty = || Batch::new(vec![Column::new(Values::empty(&self.header.data_type)); columns]);
        let mut batch = spare.unwrap_or_else(empty);
        batch.columns.iter_mut().for_each(|column| column.values.resize(rows));
        if let [column] = &mut batch.columns[..] {
            fill(&mut self.input, column.values.as_bytes_mut())?;
        } else {
            self.interleaved.resize(rows * columns * width, 0);
            fill(&mut self.input, &mut self.interleaved)?;
            for (at, column) in batch.columns.iter_mut().enumerate() {
                let cells = self.interleaved.chunks_exact(width).skip(at).step_by(columns);
                let places = column.values.as_bytes_mut().chunks_exact_mut(width);
                places.zip(cells).for_each(|(place, cell)| place.copy_from_slice(cell));
            }
        }
        if self.header.is_swapped() {
            batch.columns.iter_mut().for_each(|column| swap_bytes(&mut column.values, width));
        }
        Ok(Some(batch))
    }
}

fn stored_header(reader: &Reader<'_>) -> Option<Header> {
    let schema = reader.schema();
    let data_type = &schema.fields.first()?.data_type;
    let layout =
        schema.layout.clone().or_else(|| Some(Layout { shape: vec![reader.rows()?], fortran_order: false }))?;
    let is_array =
        column_count(&layout) == schema.fields.len() && schema.fields.iter().all(|field| field.data_type == *data_type);
    Header::new(data_type, schema.source.get(1) == Some(&1), layout).filter(|_| is_array)
}

pub(crate) fn write(reader: &mut Reader<'_>, selection: &Selection, output: &mut impl Write) -> Result<()> {
    let not_an_array = || Error::input("the file describes no source that its columns could be written as");
    let header = stored_header(reader).ok_or_else(not_an_array)?;
    header.write(output)?;
    let (columns, width) = (column_count(&header.layout), header.width);
    let (mut cells, mut interleaved) = (0, Vec::new());
    let mut parts = reader.read(selection)?;
    while let Some(part) = parts.next() {
        let mut batch = part?.batch;
        if batch.columns.iter().any(|column| column.missing.as_ref().is_some_and(|mask| mask.any())) {
            return Err(not_an_array());
        }
        if header.is_swapped() {
            batch.columns.iter_mut().for_each(|column| swap_bytes(&mut column.values, width));
        }
        if let [column] = &batch.columns[..] {
            output.write_all(column.values.as_bytes())?;
        } else {
            interleaved.resize(batch.rows() * columns * width, 0);
            for (at, column) in batch.columns.iter().enumerate() {
                let places = interleaved.chunks_exact_mut(width).skip(at).step_by(columns);
                let cells = column.values.as_bytes().chunks_exact(width);
                places.zip(cells).for_each(|(place, cell)| place.copy_from_slice(cell));
            }
            output.write_all(&interleaved)?;
        }
        cells += (batch.rows() * columns) as u64;
        parts.recycle(batch);
    }
    if cells == header.cells()? { Ok(()) } else { Err(Error::inconsistent()) }
}
