//! Takes the place of this folder in a build without the `parquet` feature.

use std::collections::BTreeMap;
use std::io::Write;

use shrink_format::{Reader, Schema, Selection};

use super::frame;
use super::kind::{Kind, Limit};
use crate::meaning::facts::Hint;
use crate::meaning::table::Batches;
use crate::support::input::Input;
use crate::{Cause, DateOrder, Message, Result};

fn absent<T>() -> Result<T> {
    Err(Cause::Unsupported.with("this build has no Parquet: it needs the `parquet` feature").into())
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

pub(crate) fn limits(_: &Schema) -> Result<Vec<Vec<Limit>>> {
    absent()
}

pub(crate) fn without_rows(_: &Schema) -> Result<Vec<u8>> {
    absent()
}

pub(crate) fn dictionaries(_: &Schema) -> Result<BTreeMap<usize, Vec<String>>> {
    Ok(BTreeMap::new())
}

pub(crate) fn kinds(schema: &Schema) -> Result<Vec<Kind>> {
    frame::kinds(schema)
}

pub(crate) fn write(
    _: &mut Reader<'_>,
    _: &Selection,
    _: Option<DateOrder>,
    _: &mut impl Write,
) -> Result<Vec<Message>> {
    absent()
}

pub(crate) fn notices(_: &Schema, _: &[usize]) -> Result<Vec<Message>> {
    Ok(Vec::new())
}

pub(crate) fn hints(_: &Schema) -> Result<Vec<Option<Hint>>> {
    absent()
}
