//! The columns of an array. A matrix may be a table, and any other array is one series in the order of its file.

use shrink_format::{DataType, Field, Layout, Schema};

use super::axis::best_stride;
use super::header::{Header, Item};
use super::{Dtype, Record};
use crate::meaning::facts::{Hint, Survey};
use crate::source::kind::Limit;
use crate::support::format::{NPY_TAG, RAW_TAG};
use crate::support::input::Input;
use crate::{Cause, Error, Result};

/// Beyond this, a chunk has too few rows to pay for each column's overhead.
const MAX_COLUMNS: u64 = 4096;
/// The overhead of so many is a few kilobytes, which is worth paying for columns that can be chosen.
const FEW_COLUMNS: u64 = 32;
/// From here on, the overhead is under a bit for each value.
const MIN_ROWS: u64 = 1024;
/// In a matrix that is not this tall, the series may as well run along the rows. As one series it is small either
/// way, since the codec finds the stride.
const MIN_ROWS_PER_COLUMN: u64 = 4;

/// What the options need of an array.
#[derive(Clone, Copy)]
pub(crate) struct Needs {
    /// A bound is relative to each column's range.
    pub(crate) ranges: bool,
    /// A bound names a column.
    pub(crate) names: bool,
    /// The values may be coded along any axis. The method of the paper takes them in the order of the file.
    pub(crate) best_axis: bool,
}

pub(crate) fn survey_npy(input: &mut Input<'_>, needs: Needs, stored: Option<&Schema>) -> Result<Schema> {
    let mut file = input.seekable()?;
    let Header { item, layout } = Header::read(&mut file)?;
    let mut schema = match item {
        Item::Plain(slot) => {
            let columns = column_count(&layout, needs, stored)?;
            let may_choose = needs.best_axis && stored.is_none() && columns == 1 && slot.data_type != DataType::Text;
            let stride = if may_choose { best_stride(file, &layout, &slot)? } else { None };
            let mut schema = schema(&Record { slots: vec![slot; columns], is_structured: false }, NPY_TAG);
            schema.stride = stride;
            schema
        }
        Item::Structured(fields) => {
            let (names, slots): (Vec<_>, _) = fields.into_iter().unzip();
            let mut schema = schema(&Record { slots, is_structured: true }, NPY_TAG);
            schema.fields.iter_mut().zip(names).for_each(|(field, name)| field.name = name);
            schema
        }
    };
    schema.layout = Some(layout);
    Ok(schema)
}

/// With the schema of a `stored` file, a matrix is a table exactly if that is one.
fn column_count(layout: &Layout, needs: Needs, stored: Option<&Schema>) -> Result<usize> {
    let [rows, columns @ (2..)] = layout.shape[..] else { return Ok(1) };
    let is_table = match stored {
        Some(stored) => stored.fields.len() > 1,
        None if columns > MAX_COLUMNS && needs.ranges => {
            let fault = "this array is stored as one series, so its columns have no ranges: give an absolute bound";
            return Err(Cause::BadSetting.with(fault).into());
        }
        None => {
            let is_tall = rows >= MIN_ROWS && rows / columns >= MIN_ROWS_PER_COLUMN;
            columns <= FEW_COLUMNS || is_tall || needs.ranges || needs.names
        }
    };
    Ok(if is_table && columns <= MAX_COLUMNS { columns as usize } else { 1 })
}

/// Without a `dtype`, the rows are like those of the `stored` file.
pub(crate) fn survey_raw(dtype: Option<&Dtype>, stored: Option<&Schema>) -> Result<Schema> {
    let record = match (dtype, stored) {
        (None, Some(stored)) => Record::from_source(stored)?,
        _ => dtype.map(|dtype| dtype.0.clone()),
    };
    Ok(schema(&record.ok_or_else(Error::inconsistent)?, RAW_TAG))
}

fn schema(record: &Record, tag: u8) -> Schema {
    let name = |column: usize| if record.slots.len() == 1 { "value".to_owned() } else { column.to_string() };
    let fields = record.slots.iter().enumerate().map(|(at, slot)| Field::exact(name(at), slot.data_type.clone()));
    let mut schema = Schema::new(fields.collect());
    schema.source = record.to_source(tag);
    schema
}

/// What an array says of its columns. Only the fields of a structured type have names, unless it is raw.
pub(crate) fn report(schema: Schema) -> Result<Survey> {
    let is_structured = Record::from_source(&schema)?.is_some_and(|record| record.is_structured);
    let has_names = is_structured && schema.source.first() == Some(&NPY_TAG);
    let mut survey = Survey::new(schema, |_| (!is_structured).then_some(Hint::Matrix));
    survey.facts.iter_mut().for_each(|facts| facts.is_nameless = !has_names);
    Ok(survey)
}

/// The stride of an `earlier` array, if its images have the same shape.
pub(crate) fn stride_like(schema: &Schema, earlier: &Schema) -> Option<u64> {
    let (ours, theirs) = (schema.layout.as_ref()?, earlier.layout.as_ref()?);
    let is_alike = !ours.fortran_order && !theirs.fortran_order && ours.shape.get(1..) == theirs.shape.get(1..);
    earlier.stride.filter(|_| is_alike && schema.fields.len() == 1)
}

/// Refuses an array whose rows could not be written back in the shape of the `stored` one.
pub(crate) fn check_shape(found: &Schema, stored: &Schema) -> Result<()> {
    let (Some(more), Some(first), 1) = (&found.layout, &stored.layout, stored.fields.len()) else { return Ok(()) };
    let is_in_rows = |layout: &Layout| !layout.shape.is_empty() && !layout.fortran_order;
    if is_in_rows(more) && is_in_rows(first) && more.shape[1..] == first.shape[1..] {
        return Ok(());
    }
    let sentence = format!(
        "an array of shape {:?} cannot follow one of shape {:?}: both must be in C order, and differ only in their \
         first axis",
        more.shape, first.shape
    );
    Err(Cause::Misfit.with(sentence).into())
}

/// For each column of a file that is written back as an array.
pub(crate) fn limits(schema: &Schema) -> Result<Vec<Vec<Limit>>> {
    let slots = Record::from_source(schema)?.map(|record| record.slots).unwrap_or_default();
    let limits = |(at, field): (usize, &Field)| {
        let text = slots.get(at).filter(|slot| slot.data_type == DataType::Text);
        let length = text.map(|slot| Limit::MostCharacters(slot.width / size_of::<char>()));
        Limit::of_numpy(&field.data_type).into_iter().chain(length).collect()
    };
    Ok(schema.fields.iter().enumerate().map(limits).collect())
}
