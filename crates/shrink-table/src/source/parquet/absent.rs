//! Takes the place of this folder in a build without the `parquet` feature.

use std::io::Write;

use shrink_format::{Reader, Schema, Selection};

use crate::meaning::table::Batches;
use crate::support::input::Input;
use crate::{DateOrder, Error, Result};

fn absent<T>() -> Result<T> {
    Err(Error::input("this build has no Parquet: it needs the `parquet` feature of shrink-table"))
}

pub(crate) fn survey(_: &mut Input<'_>, _: Option<&Schema>) -> Result<Schema> {
    absent()
}

pub(crate) fn batches<'a>(_: &'a mut Input<'_>, _: &Schema) -> Result<Box<dyn Batches + 'a>> {
    absent()
}

pub(crate) fn check_bounds(_: &Schema) -> Result<()> {
    absent()
}

pub(crate) fn check_more(_: &Schema, _: &Schema) -> Result<()> {
    absent()
}

pub(crate) fn write(
    _: &mut Reader<'_>,
    _: &Selection,
    _: Option<DateOrder>,
    _: &mut impl Write,
) -> Result<Vec<String>> {
    absent()
}

pub(crate) fn notices(_: &Schema, _: &[usize]) -> Result<Vec<String>> {
    Ok(Vec::new())
}

pub(crate) fn hints(schema: &Schema) -> Result<Vec<Option<crate::meaning::facts::Hint>>> {
    Ok(vec![None; schema.fields.len()])
}

pub(crate) fn times_of_day(_: &Schema) -> Result<Vec<Option<shrink_format::TimeUnit>>> {
    Ok(Vec::new())
}
